from conformance.adapters.library.header import Header


def test_a_comment_goes_to_its_own_field_or_parameter():
    header = Header()
    header.read_text("""
        struct S { double dens; /* кг/м3 */ double temp; double press; /* МПа */ int product;
            // K
            double wall;
            double t1, t2; // °F
            double t, p;   // bar
        };
        double f (double rho /* g/cm3 */, double t, // °C
                  double p);""")
    fields = header.names.types["S"].base.fields
    assert [item.about for item in fields] == ["кг/м3", "", "МПа", "", "K", "°F", "°F", "", "bar"]
    assert [item.about for item in header.functions[0].prototype.parameters] == ["g/cm3", "°C", ""]
