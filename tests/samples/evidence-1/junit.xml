<?xml version="1.0" encoding="utf-8"?>
<testsuites tests="5" failures="2" errors="0" time="0.888" name="oilcert">
  <testsuite tests="5" failures="2" errors="0" time="0.888" name="Sample calculator 1.0" skipped="0" timestamp="2026-12-21T16:06:13+00:00">
    <properties>
      <property name="verdict" value="fails" />
      <property name="level" value="quick" />
      <property name="seed" value="261174413137401" />
      <property name="tested" value="GOST 8.602-2010 (3 of 15 operations); GOST R 8.599-2003 (1 of 6 operations); ISO 9770:1989 (1 of 2 operations)" />
      <property name="not_tested" value="GOST 8.602-2010 (density_to_20, density_from_20, convert, convert_linear, expansion, compressibility, hydrometer_density, hydrometer_to_15, hydrometer_to_20, table_expansion, table_compressibility, table_convert); GOST R 8.610-2004; GOST R 8.599-2003 (density_20_to_15, relative_density, barrels_per_tonne, barrels, celsius); ISO 9770:1989 (equilibrium_volume)" />
      <property name="caveat" value="Quick level: a sample of the cases and of the printed values." />
      <property name="caveat" value="Narrowed ranges: p 0 to 6.3 MPa." />
      <property name="caveat" value="Declared resolution of results: 0.1 (density_at)." />
    </properties>
    <testcase classname="gost-8.602" name="density_at">
      <system-out>Cases: 1,433. Largest error 0.0499 kg/m³, limit 0.06 kg/m³.</system-out>
    </testcase>
    <testcase classname="gost-8.602" name="density_to_15">
      <failure type="fail" message="324 of 724 cases failed">gost-8.602/density_to_15: 324 of 724 cases failed.
Inputs: rho = 760 kg/m³, t = 100 °C, p = 0 MPa.
Expected 824.5177 kg/m³, got 824.5003: error -0.0174 kg/m³, tolerance 0.01 kg/m³.
The worst case:
Inputs: rho = 760 kg/m³, t = 100 °C, p ≈ 4.86574 MPa.
Expected 819.7929 kg/m³, got 819.7739: error -0.0190 kg/m³, tolerance 0.01 kg/m³.
Diagnosis: All but 1 of 676 answers match a calculation in which the iteration for ρ15 ends after pass 6, and K0 in formula (2) is 613.79226 in place of 613.97226, to within 0.002 kg/m³; correct that number.
oilcert calc gost-8.602 density_to_15 rho=760 t=100 p=0 --explain</failure>
      <system-out>Cases: 724. Largest error 0.0190 kg/m³, limit 0.01 kg/m³.</system-out>
    </testcase>
    <testcase classname="gost-8.602" name="table_density">
      <system-out>Cases: 541. Largest error 0.0000 kg/m³, limit 0.01 kg/m³.</system-out>
    </testcase>
    <testcase classname="gost-8.599" name="api_gravity">
      <failure type="fail" message="39 of 470 cases failed">gost-8.599/api_gravity: 39 of 470 cases failed.
Inputs: rho20 = 911 kg/m³.
Expected 23.1628 °API, got an error.
| ValueError: too heavy (sample.py, line 14)
The worst case:
Inputs: rho20 = 910.3 kg/m³.
Expected 23.2809 °API, got an error.
| ValueError: too heavy (sample.py, line 14)
Diagnosis: Answers are right except where rho20 &gt; 910 kg/m³, and there the calculator gives no number; correct the code for that part of the range, or declare a narrower range.
oilcert calc gost-8.599 api_gravity rho20=911 --explain</failure>
      <system-out>Cases: 470. Largest error 0.0000 °API, limit 0.01 °API.</system-out>
    </testcase>
    <testcase classname="iso-9770" name="compressibility_factor">
      <system-out>Cases: 521. Largest error 0.0000 %, limit 0.01 %.</system-out>
    </testcase>
  </testsuite>
</testsuites>
