let rec safe q d = function
  | [] -> true
  | c :: cs -> c <> q && abs (c - q) <> d && safe q (d + 1) cs
let rec count n placed =
  if length placed = n then 1
  else begin
    let total = ref 0 in
    for q = 1 to n do
      if safe q 1 placed then total := !total + count n (q :: placed)
    done;
    !total
  end
let () = print_int (count 5 []); print_newline ()
