;; Counts the bits that differ between two blocks of words, by clearing the lowest one at a time.
;; `popcnt` would do it at once, but most of the other languages have nothing like it.
(module
  (memory 1) ;; 24 words sent, then 24 words heard
  (func (export "run") (param $rounds i32) (result i32)
    (local $result i32) (local $seed i32) (local $wrong i32) (local $at i32)
    (loop $fill
      (i32.store16 (local.get $at) (local.get $seed))
      (local.set $seed (i32.add (i32.mul (local.get $seed) (i32.const 5)) (i32.const 12345)))
      (i32.store16 offset=48 (local.get $at) (local.get $seed))
      (br_if $fill (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 2))) (i32.const 48))))

    (loop $round
      (local.set $at (i32.const 0))
      (loop $word
        (if (local.tee $wrong
              (i32.xor (i32.load16_u (local.get $at)) (i32.load16_u offset=48 (local.get $at))))
          (then (loop $bit
            (local.set $result (i32.add (local.get $result) (i32.const 1)))
            (br_if $bit (local.tee $wrong
              (i32.and (local.get $wrong) (i32.sub (local.get $wrong) (i32.const 1))))))))
        (br_if $word (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 2))) (i32.const 48))))
      (br_if $round (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
    (i32.and (local.get $result) (i32.const 0xFFFF))))
