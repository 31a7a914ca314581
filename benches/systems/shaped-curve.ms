s,t,X,Y,Z,p,q,r
0
p^2*s^4+r^2*s^3*t+q^2*s*t^3+p^2*s^3*t+r^2*s^2*t^2+q^2*t^4-X,
2*p^2*s^3*t+r^2*s*t^3-q^2*t^4-Y,
p^2*s^4-r^2*s^3*t+3*q^2*s*t^3-Z
