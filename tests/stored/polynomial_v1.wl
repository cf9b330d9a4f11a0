(* format: fisherzeros-polynomial *)
(* format_version: 1 *)
(* model: 3x4 Brascamp-Kunz lattice *)
(* variable: u *)
(* definition: u = exp(2 K) *)
(* prefactor: u^(-12) *)
(* degree: 24 *)
(* lowest_energy: -24 *)
(* highest_energy: 24 *)
(* scale: 1 *)
(* spins: 12 *)
(* meaning: Z = prefactor * P(u), P from power 0 up *)
(* check: P(1) mod 1000000007 = 4096 *)
{
1,
0,
2,
0,
22,
0,
90,
0,
351,
0,
932,
0,
1300,
0,
932,
0,
351,
0,
90,
0,
22,
0,
2,
0,
1
} . u^Range[0, 24]
