type shape = Dot | Box of int * int
let show b = print_string (if b then "T" else "F")
let () =
  show ([1; 2] = [1; 2]); show ([1] = [1; 2]); show ((1, true) = (1, true));
  show (Box (1, 2) = Box (1, 3)); show (Dot = Dot); show (Dot <> Box (0, 0));
  show (ref 1 = ref 1); show (ref 1 == ref 1); print_newline ()
