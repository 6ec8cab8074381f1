(** The chain, and with it the claims of EveryAlgorithm.v. solvers/bounds/lower/chain.py has the same numbers. *)

From Coq Require Import QArith Qreals.
From Reroute Require Import Checker Online.

Definition lead := 50%nat.

(** Pairs (j, weight j in ten-thousandths). Between them the weights are linear, and rounded down. *)
Definition knots := [
  (0, 47619); (1, 1374); (49, 1476); (50, 1538); (100, 1963); (200, 3237); (300, 5338); (400, 8445);
  (500, 13073); (1000, 12880); (2200, 9262); (3450, 3619); (3800, 1165); (3950, 0)]%Z.

Definition ramp '((start, here), (stop, there)) :=
  map (fun step => (here + (there - here) * Z.of_nat step / (stop - start))%Z # 10000) (seq 0 (Z.to_nat (stop - start))).
Definition weights := flat_map ramp (combine knots (tl knots)) ++ repeat 0%Q lead.

(** Each checkpoint is 1.013557 times the one before, rounded down to millionths. *)
Fixpoint growing count millionths := match count with
  | O => []
  | S count => (millionths # 1000000) :: growing count (millionths * 1013557 / 1000000)%Z
  end.
Definition checkpoints := growing (length weights) 250000.

Lemma chain_wins : check (251 # 100) lead checkpoints weights = true.
Proof. vm_cast_no_check (eq_refl true). Qed. (* Qed runs the checker, once *)

Theorem every_algorithm_holds : every_algorithm.
Proof. exact (conj (check_sound _ _ _ _ chain_wins) reroute_is_online_holds). Qed.
