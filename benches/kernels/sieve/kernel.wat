;; The sieve of Eratosthenes. Adds up the primes below 100, again and again.
(module
  (memory 1)
  (func (export "run") (param $rounds i32) (result i32)
    (local $result i32) (local $i i32) (local $j i32)
    (loop $round
      (local.set $i (i32.const 0))
      (loop $clear
        (i32.store8 (local.get $i) (i32.const 0))
        (br_if $clear (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 100))))
      (local.set $i (i32.const 2))
      (loop $number
        (block $next
          (br_if $next (i32.load8_u (local.get $i)))
          (local.set $result (i32.add (local.get $result) (local.get $i)))
          (br_if $next (i32.ge_u (local.tee $j (i32.add (local.get $i) (local.get $i))) (i32.const 100)))
          (loop $strike
            (i32.store8 (local.get $j) (i32.const 1))
            (br_if $strike
              (i32.lt_u (local.tee $j (i32.add (local.get $j) (local.get $i))) (i32.const 100)))))
        (br_if $number (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 100))))
      (br_if $round (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
    (i32.and (local.get $result) (i32.const 0xFFFF))))
