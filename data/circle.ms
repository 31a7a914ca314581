# Where the unit circle meets a parabola.
x, y
0
x^2 + y^2 - 1,
y - x^2 + 1/2
