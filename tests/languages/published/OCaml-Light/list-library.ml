let () =
  let l = [1; 2] @ 3 :: [4] in
  print_int (length l); print_int (hd (rev l)); print_int (hd (tl l)); print_newline ()
