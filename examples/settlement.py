"""Build a case in Python, run it, and ask how much settles after the road opens. The values are illustrative."""

import softground as sg

clay = sg.Layer(
    name="clay",
    thickness="9 m",
    unit_weight="15.5 kN/m3",
    ocr=1.4,
    compression=sg.ELogP(cc=0.7, cr=0.07, e0=2.0),
    flow=sg.ConstantCv(cv="3 m2/year"),
    creep=sg.Isotache(c_alpha=0.025),
)
case = sg.Case(
    title="Road on soft clay",
    analysis=sg.Analysis(strain="finite", end="30 year"),
    ground=sg.Ground(preload="15 kPa"),
    layers=[clay],
    loads=[sg.Load(duration="60 day", fill="3 m", unit_weight="19 kN/m3")],
)

history = sg.run(case)
print(f"In 30 years: {history.settlement[-1]:.2f} m, of which {history.creep[-1]:.2f} m is creep")
print(f"After opening in year 2: {history.residual_settlement('2 year'):.2f} m")
history.plot("settlement.png")
