;; Tells whether bytes are valid UTF-8. Each byte is judged by the three before it, sixteen at a time.
(module
  (memory (export "memory") 2)

  ;; The three bytes before $source, and the nineteen from $end on, must be 0. Gives 1 if all between them is valid.
  (func (export "run") (param $source i32) (param $end i32) (result i32)
    (local $byte v128) (local $last v128) (local $belowA0 v128) (local $below90 v128) (local $faults v128)
    ;; From here on it points three bytes back, since the offset of a load cannot be negative.
    (local.set $source (i32.sub (local.get $source) (i32.const 3)))
    (loop $next
      (local.set $byte (v128.load offset=3 (local.get $source)))
      (local.set $last (v128.load offset=2 (local.get $source)))
      ;; As signed numbers, the continuation bytes are the smallest.
      (local.set $belowA0 (i8x16.lt_s (local.get $byte) (i8x16.splat (i32.const 0xa0))))
      (local.set $below90 (i8x16.lt_s (local.get $byte) (i8x16.splat (i32.const 0x90))))

      ;; A continuation byte stands just where a lead byte wants one.
      (local.set $faults (v128.or (local.get $faults) (v128.xor
        (i8x16.lt_s (local.get $byte) (i8x16.splat (i32.const 0xc0)))
        (v128.or
          (i8x16.ge_u (local.get $last) (i8x16.splat (i32.const 0xc0)))
          (v128.or
            (i8x16.ge_u (v128.load offset=1 (local.get $source)) (i8x16.splat (i32.const 0xe0)))
            (i8x16.ge_u (v128.load (local.get $source)) (i8x16.splat (i32.const 0xf0))))))))
      ;; 0xc0, 0xc1 and all from 0xf5 on lead to nothing.
      (local.set $faults (v128.or (local.get $faults) (v128.or
        (i8x16.eq (v128.and (local.get $byte) (i8x16.splat (i32.const 0xfe))) (i8x16.splat (i32.const 0xc0)))
        (i8x16.ge_u (local.get $byte) (i8x16.splat (i32.const 0xf5))))))
      ;; Three bytes that are too long a form, or a surrogate.
      (local.set $faults (v128.or (local.get $faults) (v128.bitselect
        (i8x16.eq (local.get $last) (i8x16.splat (i32.const 0xe0)))
        (i8x16.eq (local.get $last) (i8x16.splat (i32.const 0xed)))
        (local.get $belowA0))))
      ;; Four bytes that are too long a form, or past U+10FFFF.
      (local.set $faults (v128.or (local.get $faults) (v128.bitselect
        (i8x16.eq (local.get $last) (i8x16.splat (i32.const 0xf0)))
        (i8x16.eq (local.get $last) (i8x16.splat (i32.const 0xf4)))
        (local.get $below90))))
      (br_if $next (i32.lt_u (local.tee $source (i32.add (local.get $source) (i32.const 16))) (local.get $end))))
    (i32.eqz (v128.any_true (local.get $faults)))))
