let zero f x = x
let next n f x = f (n f x)
let times m n f = m (n f)
let () =
  let three = next (next (next zero)) in
  print_int (times three three (fun k -> k + 1) 0); print_newline ()
