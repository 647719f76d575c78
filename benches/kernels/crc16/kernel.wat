;; CRC-16/MODBUS, a bit at a time, over the same 64 bytes again and again.
(module
  (memory 1)
  (func (export "run") (param $rounds i32) (result i32)
    (local $crc i32) (local $i i32) (local $bits i32)
    (loop $fill
      (i32.store8 (local.get $i) (i32.add (i32.mul (local.get $i) (i32.const 3)) (i32.const 3)))
      (br_if $fill (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 64))))

    (local.set $crc (i32.const 0xFFFF))
    (loop $round
      (local.set $i (i32.const 0))
      (loop $byte
        (local.set $crc (i32.xor (local.get $crc) (i32.load8_u (local.get $i))))
        (local.set $bits (i32.const 8))
        (loop $bit
          (if (i32.and (local.get $crc) (i32.const 1))
            (then (local.set $crc
              (i32.xor (i32.shr_u (local.get $crc) (i32.const 1)) (i32.const 0xA001))))
            (else (local.set $crc (i32.shr_u (local.get $crc) (i32.const 1)))))
          (br_if $bit (local.tee $bits (i32.sub (local.get $bits) (i32.const 1)))))
        (br_if $byte (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 64))))
      (br_if $round (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
    (local.get $crc)))
