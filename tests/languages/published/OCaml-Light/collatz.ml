let () =
  let n = ref 27 and steps = ref 0 in
  while !n <> 1 do
    n := (if !n mod 2 = 0 then !n / 2 else 3 * !n + 1);
    steps := !steps + 1
  done;
  print_int !steps; print_newline ()
