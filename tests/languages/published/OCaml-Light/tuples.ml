let swap (a, b) = (b, a)
let () =
  let (a, b), c = swap (1, 2), 3 in
  let x, y, z = c, b, a in
  print_int (100 * x + 10 * y + z); print_newline ()
