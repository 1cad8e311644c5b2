OPENQASM 2.0;
include "qelib1.inc";
qreg q[1];
h q[0];
// revopt-metadata {"global_phase": 0.25, "version": 1}
