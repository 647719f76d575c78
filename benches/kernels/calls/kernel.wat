;; Subroutines three deep, each doing next to nothing.
(module
  (func $inner (param $value i32) (result i32)
    (i32.add (local.get $value) (i32.const 3)))

  (func $middle (param $value i32) (result i32)
    (call $inner (i32.xor (call $inner (local.get $value)) (i32.const 0x55))))

  (func $outer (param $value i32) (result i32)
    (call $middle (i32.xor (call $middle (local.get $value)) (i32.const 0x1234))))

  (func (export "run") (param $rounds i32) (result i32)
    (local $result i32) (local $i i32)
    (loop $round
      (local.set $i (i32.const 0))
      (loop $call
        (local.set $result (i32.add (call $outer (local.get $result)) (local.get $i)))
        (br_if $call (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 100))))
      (br_if $round (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
    (i32.and (local.get $result) (i32.const 0xFFFF))))
