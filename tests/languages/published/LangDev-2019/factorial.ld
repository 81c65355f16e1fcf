let n = ref 1 in
let product = ref 1 in
let times = lambda a. lambda b. a * b in
while !n <= 6 do (product := times (!product) (!n); n := !n + 1);
if 1 <= 0 then 0 else !product + 1
