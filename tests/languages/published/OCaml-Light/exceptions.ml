exception Stop
exception Code of int
let attempt f = try f (); "fine" with Stop -> "stopped" | Code n -> "code " ^ string_of_int n
let say s = print_string s; print_newline ()
let () =
  say (attempt (fun () -> ()));
  say (attempt (fun () -> raise Stop));
  say (attempt (fun () -> try raise (Code 7) with Stop -> ()))
