let show x = print_int (int_of_float x); print_newline ()
let () = show (1.5e0 *. 4.0e0); show (sqrt 1.44e4); show (2.0e0 ** 1.0e1); show (7.0e0 /. 2.0e0 -. 5.0e-1)
