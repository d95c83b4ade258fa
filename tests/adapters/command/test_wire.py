from conformance.adapters.command.wire import with_families_spelt_out


def test_a_family_stands_for_the_classes_that_have_no_entry_of_their_own():
    supports = {"r-50.2.076-fuels": ["cpl"], "r-50.2.076": ["ctl"], "gost-8.602": ["convert"]}
    assert with_families_spelt_out({"supports": supports})["supports"] == {
        "r-50.2.076-crude": ["ctl"],
        "r-50.2.076-fuels": ["cpl"],
        "r-50.2.076-lubricants": ["ctl"],
        "gost-8.602": ["convert"],
    }
