OPENQASM 2.0;
include "qelib1.inc";
gate p(a) q0 { u1(a) q0; }
gate mcx3 q0,q1,q2,q3 { h q3; p(pi/8) q0; p(pi/8) q1; p(pi/8) q2; p(pi/8) q3; cx q0,q1; p(-pi/8) q1; cx q0,q1; cx q1,q2; p(-pi/8) q2; cx q0,q2; p(pi/8) q2; cx q1,q2; p(-pi/8) q2; cx q0,q2; cx q2,q3; p(-pi/8) q3; cx q1,q3; p(pi/8) q3; cx q2,q3; p(-pi/8) q3; cx q0,q3; p(pi/8) q3; cx q2,q3; p(-pi/8) q3; cx q1,q3; p(pi/8) q3; cx q2,q3; p(-pi/8) q3; cx q0,q3; h q3; }
gate mcx3_o5 q0,q1,q2,q3 { x q1; mcx3 q0,q1,q2,q3; x q1; }
gate peres q0,q1,q2 { ccx q0,q1,q2; cx q0,q1; }
gate cswap q0,q1,q2 { cx q2,q1; ccx q0,q1,q2; cx q2,q1; }
gate csx q0,q1 { h q1; cu1(pi/2) q0,q1; h q1; }
gate csxdg q0,q1 { h q1; cu1(-pi/2) q0,q1; h q1; }
qreg q[5];
mcx3_o5 q[0],q[1],q[2],q[4];
cx q[4],q[3];
mcx3_o5 q[0],q[1],q[2],q[4];
peres q[0],q[1],q[2];
cswap q[3],q[0],q[1];
csx q[0],q[2];
csx q[0],q[2];
csxdg q[1],q[3];
csxdg q[1],q[3];
// revopt-metadata {"assumed": {"clean_qubits": [2], "output_permutation": true}, "buses": {"inputbus": {"x": [1, 0]}}, "constants": [null, null, null, 1, 0], "garbage": [true, false, false, false, false], "helper_lines": [4], "inputs": ["a 0", "b", "c", "1", "0"], "lines": ["a", "b", "c", "d", "h"], "output_permutation": [1, 0, 2, 3, 4], "outputs": ["g", "sum", "carry", "d", "0"], "version": 1}
