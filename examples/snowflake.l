Snowflake { ; depth 4
  Angle 6
  Axiom F--F--F
  F=F+F--F+F
}
