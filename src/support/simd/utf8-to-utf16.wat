;; Turns valid UTF-8 into UTF-16LE, eight bytes at a time and without a branch for each character.
;;
;; Each byte gets a 16-bit lane, which holds the unit that would begin at that byte. The second byte of a four-byte
;; character stands for its low surrogate. A shuffle then drops the lanes of all other continuation bytes.
(module
  ;; The first 4096 bytes are the shuffles: 16 for each set of lanes to keep.
  (memory (export "memory") 4)

  ;; The byte before $source must be 0, and the ten from $end on 0x80. Gives the end of the output.
  (func (export "run") (param $source i32) (param $end i32) (param $target i32) (result i32)
    (local $first v128) (local $second v128) (local $tail v128) (local $unit v128) (local $kept i32)
    (local $x3f v128) (local $x7f v128) (local $xbf v128) (local $xdf v128) (local $xef v128)
    (local $x3ff v128) (local $xdc00 v128) (local $xe7c0 v128)
    (local.set $x3f (i16x8.splat (i32.const 0x3f)))
    (local.set $x7f (i16x8.splat (i32.const 0x7f)))
    (local.set $xbf (i16x8.splat (i32.const 0xbf)))
    (local.set $xdf (i16x8.splat (i32.const 0xdf)))
    (local.set $xef (i16x8.splat (i32.const 0xef)))
    (local.set $x3ff (i16x8.splat (i32.const 0x3ff)))
    (local.set $xdc00 (i16x8.splat (i32.const 0xdc00)))
    (local.set $xe7c0 (i16x8.splat (i32.const 0xe7c0)))

    (loop $next
      ;; 32 bytes of ASCII only need widening. The padding keeps this from passing the end.
      (local.set $first (v128.load (local.get $source)))
      (local.set $second (v128.load offset=16 (local.get $source)))
      (if (i32.eqz (i8x16.bitmask (v128.or (local.get $first) (local.get $second))))
        (then
          (v128.store (local.get $target) (i16x8.extend_low_i8x16_u (local.get $first)))
          (v128.store offset=16 (local.get $target) (i16x8.extend_high_i8x16_u (local.get $first)))
          (v128.store offset=32 (local.get $target) (i16x8.extend_low_i8x16_u (local.get $second)))
          (v128.store offset=48 (local.get $target) (i16x8.extend_high_i8x16_u (local.get $second)))
          (local.set $source (i32.add (local.get $source) (i32.const 32)))
          (local.set $target (i32.add (local.get $target) (i32.const 64)))
          (br $next)))

      (local.set $first (v128.load8x8_u (local.get $source)))
      ;; The six bits of the next byte, and the twelve of the next two.
      (local.set $second (v128.and (v128.load8x8_u offset=1 (local.get $source)) (local.get $x3f)))
      (local.set $tail (v128.or
        (i16x8.shl (local.get $second) (i32.const 6))
        (v128.and (v128.load8x8_u offset=2 (local.get $source)) (local.get $x3f))))

      ;; From 0x80: a low surrogate.
      (local.set $unit (v128.bitselect
        (v128.or (v128.and (local.get $tail) (local.get $x3ff)) (local.get $xdc00))
        (local.get $first)
        (i16x8.gt_s (local.get $first) (local.get $x7f))))
      ;; From 0xc0: two bytes.
      (local.set $unit (v128.bitselect
        (v128.or (i16x8.shl (v128.and (local.get $first) (local.get $x3f)) (i32.const 6)) (local.get $second))
        (local.get $unit)
        (i16x8.gt_s (local.get $first) (local.get $xbf))))
      ;; From 0xe0: three bytes.
      (local.set $unit (v128.bitselect
        (v128.or (i16x8.shl (local.get $first) (i32.const 12)) (local.get $tail))
        (local.get $unit)
        (i16x8.gt_s (local.get $first) (local.get $xdf))))
      ;; From 0xf0: a high surrogate, which is 0xd7c0 plus the top bits. The lead byte brings 0xf000 along.
      (local.set $unit (v128.bitselect
        (i16x8.add
          (v128.or (i16x8.shl (local.get $first) (i32.const 8)) (i16x8.shr_u (local.get $tail) (i32.const 4)))
          (local.get $xe7c0))
        (local.get $unit)
        (i16x8.gt_s (local.get $first) (local.get $xef))))

      (local.set $kept (i16x8.bitmask (v128.or
        (v128.or (i16x8.gt_s (local.get $first) (local.get $xbf)) (i16x8.le_s (local.get $first) (local.get $x7f)))
        (i16x8.gt_s (v128.load8x8_u (i32.sub (local.get $source) (i32.const 1))) (local.get $xef)))))
      (v128.store (local.get $target)
        (i8x16.swizzle (local.get $unit) (v128.load (i32.shl (local.get $kept) (i32.const 4)))))
      (local.set $target (i32.add (local.get $target) (i32.shl (i32.popcnt (local.get $kept)) (i32.const 1))))
      (br_if $next (i32.lt_u (local.tee $source (i32.add (local.get $source) (i32.const 8))) (local.get $end))))
    (local.get $target)))
