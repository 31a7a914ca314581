x0,x1,x2,x3
0
x0+x1+x2+x3,
x0*x1+x1*x2+x2*x3+x0*x3,
x0*x1*x2+x1*x2*x3+x0*x2*x3+x0*x1*x3,
x0*x1*x2*x3-1
