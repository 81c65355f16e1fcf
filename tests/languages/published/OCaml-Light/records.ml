type point = { x : int; y : int }
let norm { x = a; y = b } = a * a + b * b
let () =
  let p = { x = 3; y = 4 } in
  let q = { p with y = 0 } in
  print_int (norm p); print_int q.x; print_int (p.y + q.y); print_newline ()
