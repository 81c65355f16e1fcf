type instruction = Push of int | Plus | Times | Copy
exception Underflow
let step stack i = match (i, stack) with
  | (Push n, s) -> n :: s
  | (Plus, a :: b :: s) -> a + b :: s
  | (Times, a :: b :: s) -> a * b :: s
  | (Copy, a :: s) -> a :: a :: s
  | _ -> raise Underflow
let rec run stack = function [] -> hd stack | i :: rest -> run (step stack i) rest
let () =
  print_int (run [] [Push 3; Copy; Times; Push 1; Plus]);
  print_int (try run [] [Plus] with Underflow -> 0); print_newline ()
