(** Each claim of Statement.v, with its proof. *)

From Reroute Require Import Basics UpperBound Existence LowerBound.

Lemma default_ratio_holds : default_ratio.
Proof.
  unfold default_ratio. replace (sqrt 2) with (α - 1) by (unfold α; ring). pose proof α_range. pose proof α_square.
  rewrite ratio_eq. replace (m _) with ((2 * α - 3) / 5) by (unfold m, c; field [α_square]).
  unfold Rdiv at 1. rewrite α_inverse. piecewise.
Qed.

Theorem exact_ratio_holds : exact_ratio.
Proof. exact (conj upper_bound_holds (conj has_run_holds (conj lower_bound_holds default_ratio_holds))). Qed.
