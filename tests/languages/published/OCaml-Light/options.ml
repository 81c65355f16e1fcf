type 'a maybe = Nothing | Just of 'a
let bind m f = match m with Nothing -> Nothing | Just x -> f x
let half n = if n mod 2 = 0 then Just (n / 2) else Nothing
let show = function Nothing -> print_string "-" | Just n -> print_int n
let () = show (bind (half 12) half); show (bind (half 6) half); print_newline ()
