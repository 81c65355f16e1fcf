let show n = print_int n; print_newline ()
let () =
  show (1 + 2 * 3 - 4);
  show (100 / 7 / 2);
  show (100 mod 7 * 2);
  show (10 - 3 - 2);
  show (- 2 * 3 + abs (-5));
  show (succ 1 + pred 1 + min 3 4 + max 3 4)
