;; Insertion sort of 32 pseudo-random bytes, then a checksum that depends on their order.
(module
  (memory 1)
  (func (export "run") (param $rounds i32) (result i32)
    (local $result i32) (local $seed i32) (local $sum i32) (local $key i32) (local $item i32)
    (local $i i32) (local $j i32)
    (loop $round
      (local.set $i (i32.const 0))
      (loop $fill
        (i32.store8 (local.get $i)
          (local.tee $seed (i32.add (i32.mul (local.get $seed) (i32.const 5)) (i32.const 17))))
        (br_if $fill (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 32))))

      (local.set $i (i32.const 1))
      (loop $insert
        (local.set $key (i32.load8_u (local.get $i)))
        (local.set $j (local.get $i))
        (block $place
          (loop $shift
            (local.set $item (i32.load8_u (i32.sub (local.get $j) (i32.const 1))))
            (br_if $place (i32.le_u (local.get $item) (local.get $key)))
            (i32.store8 (local.get $j) (local.get $item))
            (br_if $shift (local.tee $j (i32.sub (local.get $j) (i32.const 1))))))
        (i32.store8 (local.get $j) (local.get $key))
        (br_if $insert (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 32))))

      (local.set $sum (i32.const 0))
      (local.set $i (i32.const 0))
      (loop $check
        (local.set $sum (i32.add (local.get $sum) (i32.load8_u (local.get $i))))
        (local.set $result (i32.add (local.get $result) (local.get $sum)))
        (br_if $check (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 32))))
      (br_if $round (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
    (i32.and (local.get $result) (i32.const 0xFFFF))))
