let show n = print_int n; print_newline ()
let () = show (12 land 10); show (12 lor 3); show (12 lxor 10); show (1 lsl 10); show (1024 lsr 3);
  show ((-16) asr 2); show (lnot 5)
