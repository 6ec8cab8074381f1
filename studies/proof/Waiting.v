(** Lemma D: the prices of the phases that pass a request over pay for its delay. *)

From Reroute Require Export Deadline.

(** What any blocker has to spare, in a phase with a victim at distance v and offline time O. *)
Definition price β U v O := ratio β * (α * U) - deadline β U (Rmax v (α * U - O - v)).

Lemma price_at_least β U v O : valid β -> 0 < U -> (ratio β - α) * (α * U) <= price β U v O.
Proof. intros Hβ HU. pose proof (deadline_in_phase β U (Rmax v (α * U - O - v)) Hβ HU). unfold price. lra. Qed.

Lemma deadline_scale β k U d : 0 <= k -> deadline β (k * U) (k * d) = k * deadline β U d.
Proof.
  intros Hk. assert (Hmin : forall a b, k * Rmin a b = Rmin (k * a) (k * b))
    by (intros; unfold Rmin; repeat destruct (Rle_dec _ _); nra).
  unfold deadline. rewrite <- RmaxRmult, !Hmin by auto. f_equal; f_equal; ring.
Qed.

Lemma price_scale β k U v O : 0 <= k -> price β (k * U) (k * v) (k * O) = k * price β U v O.
Proof.
  intros Hk. unfold price. replace (α * (k * U) - k * O - k * v) with (k * (α * U - O - v)) by ring.
  rewrite RmaxRmult, deadline_scale by auto. ring.
Qed.

Section UnitOne.
  Variable β : R.
  Hypothesis Hβ : valid β.

  (** No deadline exceeds [base]·U + d. *)
  Let base := Rmax (3 * α - 1 - 4 * m β) (α + 1 + 2 * m β).
  Let paid n v O := ratio β * O + sum (seq 0 n) (fun i => price β (α ^ i) v O).

  Lemma deadline_below_base U d : 0 < U -> deadline β U d <= U * base + d.
  Proof. intros. unfold base, deadline. rewrite <- RmaxRmult by lra. piecewise. Qed.

  Lemma times_α a b : a <= b -> 2.414 * (b - a) <= α * (b - a) <= 2.415 * (b - a).
  Proof. pose proof α_range. nra. Qed.

  (** With these products at hand, and α² = 2α + 1, all that follows is linear in α, m, αm, R and αR. *)
  Ltac products :=
    pose proof α_range; pose proof α_square;
    assert (α * α * α = 5 * α + 2 /\ α * α * α * α = 12 * α + 5) as [] by (split; ring [α_square]);
    assert (α * α * m β = 2 * α * m β + m β /\ α * α * α * m β = 5 * α * m β + 2 * m β /\
            α * α * ratio β = 2 * α * ratio β + ratio β /\ α * α * α * ratio β = 5 * α * ratio β + 2 * ratio β)
      as (? & ? & ? & ?) by (repeat split; ring [α_square]);
    destruct (m_range β Hβ) as [?%times_α ?%times_α], (ratio_terms β) as (?%times_α & ?%times_α & ?%times_α).

  Lemma further_phase_pays : (α - 1) * base <= (ratio β - α) * α.
  Proof. unfold base. products. piecewise. Qed.

  (** Waits of 0, 1 and 2 phases, and the start of the induction on longer ones. *)
  Lemma short_waits v : 0 <= v <= 1 ->
    deadline β 1 v <= ratio β /\
    deadline β α v <= ratio β + price β 1 v 1 /\
    deadline β (α * α) v <= ratio β + price β 1 v 1 + price β α v 1 /\
    α * α * α * base + v <= ratio β + price β 1 v 1 + price β α v 1 + (ratio β - α) * (α * α * α).
  Proof. intros. unfold price, deadline, base. products. repeat split; piecewise. Qed.

  Lemma price_slope U v O : 1 <= O -> v <= O -> price β U (Rmin v 1) 1 <= price β U v O + (O - 1).
  Proof.
    intros. unfold price.
    enough (deadline β U (Rmax v (α * U - O - v)) <=
            deadline β U (Rmax (Rmin v 1) (α * U - 1 - Rmin v 1)) + (O - 1)) by lra.
    apply deadline_slope; piecewise.
  Qed.

  Lemma waiting_unit_one n v O : 1 <= O -> 0 <= v <= O -> deadline β (α ^ n) v <= paid n v O.
  Proof.
    intros HO [Hv HvO]. assert (0 <= Rmin v 1 <= 1 /\ v <= Rmin v 1 + (O - 1)) as [Hv1 Hδ] by piecewise.
    destruct (short_waits _ Hv1) as (H0 & H1 & H2 & H3).
    pose proof (fun U => deadline_slope β U v (Rmin v 1) (O - 1) ltac:(lra) Hδ) as Hslope.
    pose proof (price_slope 1 v O HO HvO). pose proof (price_slope α v O HO HvO).
    assert (ratio β + 3 * (O - 1) <= ratio β * O) by (generalize (ratio_large β); clear - HO; nra).
    assert (Hprice : forall i, (ratio β - α) * (α * α ^ i) <= price β (α ^ i) v O)
      by (intros i; pose proof (α_power i); apply price_at_least; auto; lra).
    destruct n as [|[|[|n]]].
    1-3: unfold paid; simpl; rewrite ?Rmult_1_r; (eapply Rle_trans; [apply Hslope | lra]).
    eapply Rle_trans; [apply deadline_below_base; pose proof (α_power (S (S (S n)))); lra|].
    induction n as [|n IH].
    - specialize (Hprice 2%nat). unfold paid. simpl in *. rewrite ?Rmult_1_r in *. lra.
    - set (k := S (S (S n))) in *. unfold paid in *. rewrite sum_next. specialize (Hprice k).
      pose proof (α_power k). pose proof (Rmult_le_compat_l (α ^ k) _ _ ltac:(lra) further_phase_pays).
      change (α ^ S k) with (α * α ^ k). lra.
  Qed.
End UnitOne.

Lemma waiting_is_paid β n U v O : valid β -> 0 < U <= O -> 0 <= v <= O ->
  deadline β (U * α ^ n) v <= ratio β * O + sum (seq 0 n) (fun i => price β (U * α ^ i) v O).
Proof.
  intros Hβ HU Hv.
  assert (exists v' O', v = U * v' /\ O = U * O') as (v' & O' & -> & ->)
    by (exists (v / U), (O / U); split; field; lra).
  rewrite deadline_scale, (sum_eq _ _ (fun i => U * price β (α ^ i) v' O')), sum_scale
    by (intros; try apply price_scale; lra).
  pose proof (waiting_unit_one β Hβ n v' O' ltac:(nra) ltac:(nra)) as H.
  apply (Rmult_le_compat_l U) in H; lra.
Qed.
