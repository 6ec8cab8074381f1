(** A program that decides, in rational numbers, that a chain meets the inequalities of Game.v.
    solvers/bounds/lower/check.py is the same program in Python. *)

From Coq Require Import QArith Qreals Qminmax.
From Reroute Require Export Game.

Section Checker.
  Variables (ρ : Q) (m : nat) (checkpoints weights : list Q).
  Local Open Scope Q_scope.

  Let n := length checkpoints.
  Let u j := nth j checkpoints 0.
  Let w j := nth j weights 0.
  Let less a b := negb (Qle_bool b a).
  Let behindQ j := if (m <=? j)%nat then w (j - m)%nat else 0.
  Let gainQ j := let slope := 2 * behindQ j - (ρ - 1) * w j in
    slope * (u j / (if Qle_bool 0 slope then ρ - 1 else 3 - ρ)) - behindQ j * u j.

  Definition link_fits j :=
    ((n <=? S j)%nat || less (u j) (u (S j))) &&
    (Qeq_bool (w j) 0 || less 0 (w j) && (j + m <? n)%nat && less ((ρ - 2) * u (j + m)%nat) (u j)).

  (** The surplus grows with τ, so its earliest value decides. *)
  Definition ending_wins k gained pending released :=
    let τ := if Qle_bool (1 / (ρ - 2)) (u k + 1) then u k + 1 else 1 / (ρ - 2) in
    let online := gained + (τ + 1) * pending + τ in
    if Qle_bool 0 pending && less (ρ * (1 + 2 * released)) online then true
    else Qle_bool (2 * ρ) (pending + 1) && less (ρ * (2 * τ + 1)) online.

  Fixpoint endings_win count k gained pending released := match count with
    | O => true
    | S count =>
      let gained := Qred (gained + gainQ k) in
      let pending := Qred (pending + (w k - behindQ k)) in
      let released := Qred (released + w k) in
      if ending_wins k gained pending released then endings_win count (S k) gained pending released else false
    end.

  Definition check :=
    less 2 ρ && less ρ 3 && (0 <? n)%nat && less 0 (u 0%nat) && less ((ρ - 2) * (u 0%nat + 1)) 1 &&
    forallb link_fits (seq 0 n) && endings_win n 0 0 0 0.

  (** * It is sound *)

  Local Open Scope R_scope.
  Let uR j := Q2R (u j).
  Let wR j := Q2R (w j).

  Lemma Q2R_whole z : Q2R (z # 1) = IZR z.
  Proof. unfold Q2R. simpl. lra. Qed.

  Lemma at_most_iff a b : Bool.reflect (Q2R a <= Q2R b) (Qle_bool a b).
  Proof. apply Bool.iff_reflect. rewrite Qle_bool_iff. split; [apply Rle_Qle | apply Qle_Rle]. Qed.

  Lemma at_most_real a b : Qle_bool a b = true -> Q2R a <= Q2R b.
  Proof. destruct (at_most_iff a b); easy. Qed.

  Lemma less_real a b : less a b = true -> Q2R a < Q2R b.
  Proof. unfold less. destruct (at_most_iff b a); [easy | lra]. Qed.

  Lemma Q2R_quotient a b : Q2R b <> 0 -> Q2R (a / b) = Q2R a / Q2R b.
  Proof. intros H. apply Q2R_div. intros E%Qeq_eqR. rewrite Q2R_whole in E. auto. Qed.

  Ltac to_reals :=
    repeat match goal with
    | H : (_ && _)%bool = true |- _ => apply andb_prop in H as [? ?]
    | H : less _ _ = true |- _ => apply less_real in H
    | H : Qle_bool _ _ = true |- _ => apply at_most_real in H
    | H : (_ <? _)%nat = true |- _ => apply Nat.ltb_lt in H
    end;
    repeat rewrite ?Q2R_plus, ?Q2R_minus, ?Q2R_mult, ?Q2R_whole in *.

  Lemma behind_real j : Q2R (behindQ j) = behind m wR j.
  Proof. unfold behindQ, behind. destruct (m <=? j)%nat; auto using Q2R_whole. Qed.

  Lemma gain_real j : 2 < Q2R ρ < 3 -> Q2R (gainQ j) = gain (Q2R ρ) m uR wR j.
  Proof.
    intros. unfold gainQ, gain, slope. cbv zeta. rewrite <- behind_real. unfold uR, wR.
    destruct (at_most_iff 0 (2 * behindQ j - (ρ - 1) * w j)); to_reals;
      (destruct (Rle_dec _ _); try tauto); rewrite Q2R_quotient; to_reals; lra.
  Qed.

  Lemma ending_sound k gained pending released τ : 2 < Q2R ρ -> ending_wins k gained pending released = true ->
    1 <= (Q2R ρ - 2) * τ -> uR k + 1 <= τ -> let online := Q2R gained + (τ + 1) * Q2R pending + τ in
    Q2R ρ * (2 * τ + 1) < online \/ Q2R ρ * (1 + 2 * Q2R released) < online.
  Proof.
    unfold ending_wins, uR. set (earliest := if Qle_bool (1 / _) _ then _ else _). cbv zeta. intros ? Hwins ? ?.
    assert (Q2R earliest <= τ).
    { clear Hwins. unfold earliest. destruct (Qle_bool _ _); [|rewrite Q2R_quotient]; to_reals; try lra.
      apply Rmult_le_reg_l with (Q2R ρ - 2); [|field_simplify]; lra. }
    clearbody earliest. destruct (Qle_bool 0 pending && _)%bool eqn:Hfirst; [right | left; clear Hfirst]; to_reals; nra.
  Qed.

  Lemma endings_sound count : 2 < Q2R ρ < 3 -> forall k gained pending released,
    endings_win count k gained pending released = true ->
    Q2R gained = total k (gain (Q2R ρ) m uR wR) -> Q2R pending = total k (fun j => wR j - behind m wR j) ->
    Q2R released = total k wR -> forall i, (k <= i < k + count)%nat -> exists gained pending released,
    ending_wins i gained pending released = true /\ Q2R gained = total (S i) (gain (Q2R ρ) m uR wR) /\
    Q2R pending = total (S i) (fun j => wR j - behind m wR j) /\ Q2R released = total (S i) wR.
  Proof.
    intros Hρ. induction count as [|count IH]; intros k gained pending released Hwin Hg Hp Hr i Hi; [lia|].
    cbn [endings_win] in Hwin. apply andb_prop in Hwin as [Hnow Hlater].
    destruct (Nat.eq_dec i k) as [->|]; [do 3 eexists; repeat split; [exact Hnow|..] | eapply IH; [exact Hlater|..]];
      try lia; unfold total in *;
      rewrite (Qeq_eqR _ _ (Qred_correct _)), sum_next, Q2R_plus; f_equal; auto using gain_real;
      rewrite Q2R_minus, behind_real; auto.
  Qed.

  Theorem check_sound : check = true -> forced (Q2R ρ).
  Proof.
    unfold check. intros [[Hstart Hfit]%andb_prop Hendings]%andb_prop. rewrite forallb_forall in Hfit.
    to_reals. apply (chain_forces _ m n uR wR). unfold link_fits in Hfit. split; auto.
    - intros j ?. destruct (andb_prop _ _ (Hfit j ltac:(apply in_seq; lia))) as [[?%Nat.leb_le|]%Bool.orb_prop _];
        [lia | apply less_real; auto].
    - intros j ?. destruct (andb_prop _ _ (Hfit j ltac:(apply in_seq; lia))) as [_ [E|]%Bool.orb_prop].
      + left. apply Qeq_bool_eq, Qeq_eqR in E. rewrite Q2R_whole in E. auto.
      + right. clear Hfit. to_reals. auto.
    - intros k τ ? ? ?.
      destruct (endings_sound n ltac:(auto) _ _ _ _ Hendings) with (i := k) as (g & p & r & ? & <- & <- & <-);
        try apply Q2R_whole; [lia|]. apply (ending_sound k); auto.
  Qed.
End Checker.
