;; Turns bytes into UTF-16LE: ASCII sixteen bytes at a time, and all else through a table.
(module
  ;; The first two pages are the table. The third begins with the place where the input stopped.
  (memory (export "memory") 6)

  ;; For a table without pairs: widens 32 bytes at a time, and then corrects those that are not ASCII. So the processor
  ;; has less to guess. Gives how many bytes it has done: it stops before a block with a unit from 0xfffe on.
  (func $singles (param $source i32) (param $end i32) (param $target i32) (result i32)
    (local $done i32) (local $first v128) (local $second v128)
    (local $block i32) (local $others i32) (local $index i32) (local $unit i32)
    (block $stop
      (loop $blocks
        (local.set $block (i32.add (local.get $source) (local.get $done)))
        (br_if $stop (i32.gt_u (i32.add (local.get $block) (i32.const 32)) (local.get $end)))
        (local.set $first (v128.load (local.get $block)))
        (local.set $second (v128.load offset=16 (local.get $block)))
        (v128.store (local.get $target) (i16x8.extend_low_i8x16_u (local.get $first)))
        (v128.store offset=16 (local.get $target) (i16x8.extend_high_i8x16_u (local.get $first)))
        (v128.store offset=32 (local.get $target) (i16x8.extend_low_i8x16_u (local.get $second)))
        (v128.store offset=48 (local.get $target) (i16x8.extend_high_i8x16_u (local.get $second)))
        (local.set $others (i32.or (i8x16.bitmask (local.get $first)) (i32.shl (i8x16.bitmask (local.get $second)) (i32.const 16))))

        ;; Four to a turn, so that in Latin scripts one turn is nearly always enough. With none left, the first byte gets it.
        (loop $corrections
          (local.set $index (i32.and (i32.ctz (local.get $others)) (i32.const 31)))
          (local.set $unit (i32.load16_u (i32.shl (i32.load8_u (i32.add (local.get $block) (local.get $index))) (i32.const 1))))
          (br_if $stop (i32.ge_u (local.get $unit) (i32.const 0xfffe)))
          (i32.store16 (i32.add (local.get $target) (i32.shl (local.get $index) (i32.const 1))) (local.get $unit))
          (local.set $others (i32.and (local.get $others) (i32.sub (local.get $others) (i32.const 1))))

          (local.set $index (i32.and (i32.ctz (local.get $others)) (i32.const 31)))
          (local.set $unit (i32.load16_u (i32.shl (i32.load8_u (i32.add (local.get $block) (local.get $index))) (i32.const 1))))
          (br_if $stop (i32.ge_u (local.get $unit) (i32.const 0xfffe)))
          (i32.store16 (i32.add (local.get $target) (i32.shl (local.get $index) (i32.const 1))) (local.get $unit))
          (local.set $others (i32.and (local.get $others) (i32.sub (local.get $others) (i32.const 1))))

          (local.set $index (i32.and (i32.ctz (local.get $others)) (i32.const 31)))
          (local.set $unit (i32.load16_u (i32.shl (i32.load8_u (i32.add (local.get $block) (local.get $index))) (i32.const 1))))
          (br_if $stop (i32.ge_u (local.get $unit) (i32.const 0xfffe)))
          (i32.store16 (i32.add (local.get $target) (i32.shl (local.get $index) (i32.const 1))) (local.get $unit))
          (local.set $others (i32.and (local.get $others) (i32.sub (local.get $others) (i32.const 1))))

          (local.set $index (i32.and (i32.ctz (local.get $others)) (i32.const 31)))
          (local.set $unit (i32.load16_u (i32.shl (i32.load8_u (i32.add (local.get $block) (local.get $index))) (i32.const 1))))
          (br_if $stop (i32.ge_u (local.get $unit) (i32.const 0xfffe)))
          (i32.store16 (i32.add (local.get $target) (i32.shl (local.get $index) (i32.const 1))) (local.get $unit))
          (local.set $others (i32.and (local.get $others) (i32.sub (local.get $others) (i32.const 1))))
          (br_if $corrections (local.get $others)))
        (local.set $done (i32.add (local.get $done) (i32.const 32)))
        (local.set $target (i32.add (local.get $target) (i32.const 64)))
        (br $blocks)))
    (local.get $done))

  ;; The sixteen bytes from $end on must be 0x80. $pairs is 1 if the table has pairs. Gives the end of the output.
  (func (export "run") (param $source i32) (param $end i32) (param $target i32) (param $pairs i32) (result i32)
    (local $bytes v128) (local $others i32) (local $byte i32) (local $unit i32) (local $done i32)
    (if (i32.eqz (local.get $pairs))
      (then
        (local.set $done (call $singles (local.get $source) (local.get $end) (local.get $target)))
        (local.set $source (i32.add (local.get $source) (local.get $done)))
        (local.set $target (i32.add (local.get $target) (i32.shl (local.get $done) (i32.const 1))))))
    (block $stop
      (loop $ascii
        ;; All sixteen are widened, but only those before the first that is not ASCII count.
        (local.set $bytes (v128.load (local.get $source)))
        (v128.store (local.get $target) (i16x8.extend_low_i8x16_u (local.get $bytes)))
        (v128.store offset=16 (local.get $target) (i16x8.extend_high_i8x16_u (local.get $bytes)))
        (if (i32.eqz (local.tee $others (i8x16.bitmask (local.get $bytes))))
          (then
            (local.set $source (i32.add (local.get $source) (i32.const 16)))
            (local.set $target (i32.add (local.get $target) (i32.const 32)))
            (br $ascii)))
        (local.set $source (i32.add (local.get $source) (i32.ctz (local.get $others))))
        (local.set $target (i32.add (local.get $target) (i32.shl (i32.ctz (local.get $others)) (i32.const 1))))

        (local.set $byte (i32.load8_u (local.get $source)))
        (loop $character
          (br_if $stop (i32.ge_u (local.get $source) (local.get $end)))
          (local.set $unit (i32.load16_u (i32.shl (local.get $byte) (i32.const 1))))
          (if (i32.eq (local.get $unit) (i32.const 0xffff))
            (then
              (br_if $stop (i32.eqz (local.get $pairs)))
              (br_if $stop (i32.eq (i32.add (local.get $source) (i32.const 1)) (local.get $end)))
              (local.set $unit (i32.load16_u (i32.or
                (i32.shl (local.get $byte) (i32.const 9))
                (i32.shl (i32.load8_u offset=1 (local.get $source)) (i32.const 1)))))
              (br_if $stop (i32.eq (local.get $unit) (i32.const 0xffff)))
              (local.set $source (i32.add (local.get $source) (i32.const 1)))))
          (i32.store16 (local.get $target) (local.get $unit))
          (local.set $target (i32.add (local.get $target) (i32.shl (i32.ne (local.get $unit) (i32.const 0xfffe)) (i32.const 1))))
          (local.set $source (i32.add (local.get $source) (i32.const 1)))
          (br_if $character (i32.ge_u (local.tee $byte (i32.load8_u (local.get $source))) (i32.const 0x80))))
        (br $ascii)))
    (i32.store (i32.const 0x20000) (local.get $source))
    (local.get $target)))
