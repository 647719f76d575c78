;; Subroutines three deep, each doing next to nothing.
(module
  (global $result (mut i32) (i32.const 0))

  (func $inner
    (global.set $result (i32.add (global.get $result) (i32.const 3))))

  (func $middle
    (call $inner)
    (global.set $result (i32.xor (global.get $result) (i32.const 0x55)))
    (call $inner))

  (func $outer
    (call $middle)
    (global.set $result (i32.xor (global.get $result) (i32.const 0x1234)))
    (call $middle))

  (func (export "run") (param $rounds i32) (result i32)
    (local $i i32)
    (global.set $result (i32.const 0))
    (loop $round
      (local.set $i (i32.const 0))
      (loop $call
        (call $outer)
        (global.set $result (i32.add (global.get $result) (local.get $i)))
        (br_if $call (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 100))))
      (br_if $round (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
    (i32.and (global.get $result) (i32.const 0xFFFF))))
