title: Torsion of a shaft with a groove, meshed from a drawing
define:
  h: 0.1
  r2: x^2 + y^2
mesh: {file: grooved-shaft.geo, size: h, order: 2}
order: 2
problem: # Prandtl's stress function, whose slope is the shear stress
  f: 2
  exact: (r2 - 0.4^2)*(2*x/r2 - 1)/2
boundary:
  - {at: outline, value: 0}
probes:
  groove: [0.4, 0]
study: {sweep: {h: [0.16, 0.08, 0.04]}}

# In closed form, the stress at the bottom of the groove is 2 - 0.4, against 1 in a shaft without one.
# check: close(run["probes"]["groove"]["gradient"][0], 1.6, 0.005)
# Quadratic elements on curved cells converge with the orders 3 and 2.
# check: close(run["rates"]["l2"], 3, 0.1) and close(run["rates"]["h1"], 2, 0.1)
