from pathlib import Path


def test_synthesize_refuses_the_opt_ins_of_a_program(revopt):
    Path("and.pla").write_text(".i 2\n.o 1\n11 1\n")
    code, _, err = revopt("synthesize and.pla --allow zero-state")
    assert code == 2 and "cannot allow 'zero_state'" in err
