;; Lists where the byte 0x0a occurs, 64 bytes at a time.
(module
  ;; The first page is the input, and the others are for the list of 16-bit indices.
  (memory (export "memory") 4)

  ;; The 64 bytes from $length on must be free of line feeds. Gives the end of the list that begins at $list.
  (func (export "run") (param $length i32) (param $list i32) (result i32)
    (local $index i32) (local $found i64) (local $lineFeed v128)
    (local.set $lineFeed (i8x16.splat (i32.const 0x0a)))

    (loop $block
      (local.set $found (i64.or
        (i64.extend_i32_u (i32.or
          (i8x16.bitmask (i8x16.eq (v128.load (local.get $index)) (local.get $lineFeed)))
          (i32.shl
            (i8x16.bitmask (i8x16.eq (v128.load offset=16 (local.get $index)) (local.get $lineFeed)))
            (i32.const 16))))
        (i64.shl
          (i64.extend_i32_u (i32.or
            (i8x16.bitmask (i8x16.eq (v128.load offset=32 (local.get $index)) (local.get $lineFeed)))
            (i32.shl
              (i8x16.bitmask (i8x16.eq (v128.load offset=48 (local.get $index)) (local.get $lineFeed)))
              (i32.const 16))))
          (i64.const 32))))

      ;; An entry is always stored, but counts only if a bit was left. Twice over, this leaves the processor nothing to
      ;; guess for lines of 32 bytes or more.
      (loop $bits
        (i32.store16 (local.get $list) (i32.add (local.get $index) (i32.wrap_i64 (i64.ctz (local.get $found)))))
        (local.set $list (i32.add (local.get $list) (i32.shl (i64.ne (local.get $found) (i64.const 0)) (i32.const 1))))
        (local.set $found (i64.and (local.get $found) (i64.sub (local.get $found) (i64.const 1))))

        (i32.store16 (local.get $list) (i32.add (local.get $index) (i32.wrap_i64 (i64.ctz (local.get $found)))))
        (local.set $list (i32.add (local.get $list) (i32.shl (i64.ne (local.get $found) (i64.const 0)) (i32.const 1))))
        (local.set $found (i64.and (local.get $found) (i64.sub (local.get $found) (i64.const 1))))
        (br_if $bits (i64.ne (local.get $found) (i64.const 0))))

      (br_if $block (i32.lt_u (local.tee $index (i32.add (local.get $index) (i32.const 64))) (local.get $length))))
    (local.get $list)))
