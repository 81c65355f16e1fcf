let counter () = let n = ref 0 in fun () -> n := !n + 1; !n
let () =
  let a = counter () in
  let b = counter () in
  let _ = a () in
  let _ = a () in
  print_int (a ()); print_int (b ()); print_newline ()
