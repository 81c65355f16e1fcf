function point(x, y) {
  p = new();
  p.x = x;
  p.y = y;
  return p;
}

function twice(f, n) { return f(f(n)); }
function square(n) { return n * n; }

function main() {
  p = point(3, twice(square, 2));
  println("y is " + (p.y));
  n = 0;
  while (true) {
    n = n + 1;
    if (n == 2) { continue; }
    if (n > (p.x)) { break; }
    println(n);
  }
}
