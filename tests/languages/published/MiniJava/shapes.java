class Shapes {
  public static void main(String[] arguments) {
    System.out.println(new Report().total(3));
  }
}

class Square {
  int side;
  public Square sized(int length1) { side = length1; return this; }
  public int area() { return side * side; }
}

class Cube extends Square {
  public int area() { return 6 * side * side; }
}

class Report {
  public int total(int count) {
    int[] areas; int i; int sum; Square shape;
    areas = new int[count];
    while (i < count) {
      if (i < 2 && !false) shape = new Square(); else shape = new Cube();
      areas[i] = shape.sized(i + 1).area();
      System.out.println(areas[i]);
      sum = sum + areas[i];
      i = i + 1;
    }
    return sum;
  }
}
