let () =
  let x = 1 in
  let f y = x + y in
  let x = 10 and z = x in
  print_int (f x); print_int z; print_newline ()
