(** The upper bound: in each phase the blockers pay the price of the victims (Lemmas B and C). *)

From Reroute Require Export Runs Waiting.

Section Charging.
  Variables (β : R) (ties : R -> R -> R -> R -> Prop) (rs : list request) (s o : R -> R).
  Variables (f : R) (O : request -> R).
  Hypotheses (Hβ : valid β) (Hrs : instance rs) (Hrun : reroute β ties rs s) (Hf : time_scale rs f).
  Hypotheses (Ho : route o) (HO : forall r, In r rs -> completes o r (O r)).

  Let Hf0 : 0 < f := proj1 Hf.

  Lemma offline_not_early r : In r rs -> 0 <= release r <= O r /\ Rabs (position r) <= O r.
  Proof.
    intros Hr. destruct (Hrs r Hr) as [H _]. pose proof (visit_not_early o r _ Ho H (proj1 (HO r Hr))).
    unfold earliest in *. piecewise.
  Qed.

  Lemma offline_done r T : In r rs -> (exists t, t <= T /\ visits o r t) <-> O r <= T.
  Proof. intros [? Hfirst]%HO. split; eauto. intros (t & ? & ?%Hfirst). lra. Qed.

  (** Once the offline route is done, a heaviest interval holds all pending requests. *)
  Lemma all_served : exists N, forall r, In r rs -> exists t, t <= f * α ^ N /\ visits s r t.
  Proof.
    destruct (greatest rs (fun _ => True) O 0) as (last & _ & _ & Hlast).
    destruct (start_unbounded f last Hf0) as [k Hk]. exists (S k). rewrite start_next, <- unit_start in *.
    destruct (run_covers _ _ _ _ Hrun f k Hβ Hrs Hf) as (lo & hi & [_ _ Hdeadline Hheavy]).
    pose proof (unit_positive f k Hf0) as HU. set (U := unit f k) in *. destruct (α_times U HU).
    assert (Hdone : forall r, In r rs -> O r <= α * U) by (intros r Hr; specialize (Hlast r Hr I); lra).
    intros r Hr. destruct (offline_not_early r Hr) as [? _]. pose proof (Hdone r Hr).
    apply NNPP. intros Hnever. apply (Rle_not_lt _ _ (Hheavy o Ho)), weigh_lt with r; auto.
    - intros a Ha [? _]. split; auto. apply offline_done; auto.
    - intros [_ (t & ? & ?)%Hdeadline]. apply Hnever. exists t.
      pose proof (deadline_in_phase β U (Rabs (position r)) Hβ HU). unfold visits. lra.
    - split; [split; [lra|] | apply offline_done; auto].
      intros t ?. apply Rnot_le_lt. intros ?. apply Hnever. exists t. split; [lra | auto].
  Qed.

  Variable A : request -> R.
  Hypothesis HA : forall r, In r rs -> completes s r (A r).

  Definition victim T r := O r <= T /\ α * T < A r.
  Definition blocker T r := release r <= T < O r /\ T < A r <= α * T.
  Definition excess r := A r - ratio β * O r.
  Definition charge U r :=
    if decide (victim (α * U) r) then price β U (Rabs (position r)) (O r)
    else if decide (blocker (α * U) r) then excess r else 0.

  Lemma late_offline_has_spare T r : 0 < T <= O r -> A r <= α * T -> excess r <= 0.
  Proof. pose proof (ratio_large β). pose proof α_range. unfold excess. nra. Qed.

  Section OnePhase.
    Variables U lo hi : R.
    Hypotheses (HU : 0 < U) (Hcovers : covers β rs s U lo hi).

    Lemma served_inside r : In r rs -> α * U < A r <= α * (α * U) -> lo <= position r <= hi.
    Proof. intros [[_ <-] _]%HA ?. apply Hcovers. lra. Qed.

    Lemma inside_served r : In r rs -> release r <= α * U -> lo <= position r <= hi ->
      A r <= deadline β U (Rabs (position r)) /\ A r <= α * (α * U).
    Proof.
      intros [_ Hfirst]%HA ? (t & ? & ?)%(covers_by_deadline _ _ _ _ _ _ Hcovers).
      pose proof (deadline_in_phase β U (Rabs (position r)) Hβ HU).
      specialize (Hfirst t). unfold visits in Hfirst. lra.
    Qed.

    (** Lemma B. *)
    Lemma blockers_outweigh : weigh rs (victim (α * U)) <= weigh rs (blocker (α * U)).
    Proof.
      pose proof (covers_heaviest _ _ _ _ _ _ Hcovers o Ho) as Hheavy.
      match type of Hheavy with ?J <= ?S =>
        enough (weigh rs (victim (α * U)) + 1 * S <= weigh rs (blocker (α * U)) + 1 * J) by lra end.
      clear Hheavy. unfold weigh. rewrite <- !sum_linear. apply sum_le. intros r Hr.
      destruct (Hrs r Hr) as [_ ?], (offline_not_early r Hr) as [[_ ?] _], (α_times U HU) as [[? _] ?].
      assert (Hinside : release r <= α * U -> lo <= position r <= hi -> A r <= α * (α * U))
        by (apply inside_served, Hr).
      unfold victim, blocker. repeat destruct (decide _); try lra; exfalso;
        rewrite ?(pending_iff _ _ _ _ (HA r Hr)), ?(offline_done r _ Hr) in *; lra.
    Qed.

    (** Lemma C. *)
    Lemma blocker_pays v r : In v rs -> In r rs -> victim (α * U) v -> blocker (α * U) r ->
      price β U (Rabs (position v)) (O v) <= - excess r.
    Proof.
      intros Hv Hr [? ?] [[? ?] Hin%(served_inside r Hr)].
      destruct (inside_served r Hr) as [Hdeadline _]; auto.
      assert (Hout : ~ lo <= position v <= hi).
      { destruct (offline_not_early v Hv) as [? _]. intros [_ ?]%(inside_served v Hv); lra. }
      pose proof (covers_origin _ _ _ _ _ _ Hcovers). pose proof (route_slow o (O v) (O r) Ho ltac:(lra)) as Hslow.
      destruct (HO v Hv) as [[_ Ev] _], (HO r Hr) as [[_ Er] _]. rewrite Ev, Er in Hslow.
      assert (Hd : Rabs (position r) <=
        Rmax (Rabs (position v)) (α * U - O v - Rabs (position v)) + (O r - α * U)) by (clear Hdeadline; piecewise).
      apply (deadline_slope β U) in Hd; [|lra].
      assert (1 * (O r - α * U) <= ratio β * (O r - α * U))
        by (pose proof (ratio_large β); apply Rmult_le_compat_r; lra).
      unfold price, excess. lra.
    Qed.

    Lemma phase_balances : sum rs (fun r => weight r * charge U r) <= 0.
    Proof.
      destruct (greatest rs (victim (α * U)) (fun r => price β U (Rabs (position r)) (O r)) 0)
        as (λ & ? & Hλ & Hvictim).
      assert (Hblocker : forall r, In r rs -> blocker (α * U) r -> λ <= - excess r).
      { intros r Hr Hb. destruct Hλ as [->|(v & ? & ? & <-)]; [|apply blocker_pays; auto].
        destruct Hb, (α_times U HU). pose proof (late_offline_has_spare (α * U) r). lra. }
      apply Rle_trans with (λ * (weigh rs (victim (α * U)) + -1 * weigh rs (blocker (α * U))));
        [|pose proof blockers_outweigh; nra].
      unfold weigh. rewrite <- sum_linear, <- sum_scale. apply sum_le. intros r Hr.
      destruct (Hrs r Hr) as [_ ?]. clear Hλ. unfold charge.
      destruct (decide (victim _ _)) as [Hv|_], (decide (blocker _ _)) as [Hb|_];
        [destruct Hv, Hb; lra | specialize (Hvictim r Hr Hv) | specialize (Hblocker r Hr Hb) |]; nra.
    Qed.
  End OnePhase.

  Lemma offline_after_scale r : In r rs -> A r <= 0 \/ f <= O r.
  Proof.
    intros Hr. destruct (Hrs r Hr) as [Hrelease _], (Rlt_le_dec 0 (earliest r)) as [Hpos|Hzero].
    - right. apply Rle_trans with (earliest r); [apply Hf; auto | apply (visit_not_early o), HO; auto].
    - left. apply HA; auto. unfold visits, earliest in *. rewrite (run_waits _ _ _ _ Hrun f) by (auto; lra). piecewise.
  Qed.

  Lemma no_charge r i : A r <= f * α ^ i \/ f * α ^ i < O r /\ f * α ^ S i < A r -> charge (unit f i) r = 0.
  Proof.
    unfold charge, victim, blocker. rewrite unit_start, start_next.
    destruct (α_times _ (start_positive f i Hf0)) as [? _]. pose proof (start_positive f i Hf0).
    intros. rewrite !if_false; lra.
  Qed.

  Lemma excess_is_charged N r : In r rs -> A r <= f * α ^ N ->
    excess r <= sum (seq 0 N) (fun k => charge (unit f k) r).
  Proof.
    intros Hr HN. pose proof (fun j k => start_monotone f j k Hf0) as Hmono.
    destruct (offline_not_early r Hr) as [? Hdistance]. pose proof (offline_after_scale r Hr).
    destruct (Rle_lt_dec (A r) f) as [|Hlate].
    { rewrite sum_zero; [pose proof (ratio_large β); unfold excess; nra|].
      intros i _. apply no_charge. pose proof (α_power i). nra. }
    destruct (phase_of f (A r) Hf0 Hlate) as [k Hk].
    assert (k < N)%nat by (destruct (le_lt_dec N k) as [?%Hmono|]; [lra | auto]).
    destruct (Rlt_le_dec (f * α ^ k) (O r)) as [|Hwaits].
    { rewrite (sum_window N k 1); [|lia|].
      - simpl. rewrite Nat.add_0_r. unfold charge, victim. rewrite unit_start, if_false, start_next in * by lra.
        pose proof (start_positive f k Hf0). pose proof (late_offline_has_spare (f * α ^ k) r).
        destruct (decide _); lra.
      - intros i [Hi|Hi]; apply no_charge;
          [pose proof (Hmono i k ltac:(lia)); pose proof (Hmono (S i) k Hi)
          | pose proof (Hmono (S k) i ltac:(lia))]; lra. }
    (* The request is a victim of the phases j to k − 1. *)
    assert (exists j, unit f j < O r <= f * α ^ j) as [j Hj].
    { destruct (Rle_lt_dec (O r) f) as [|[j ?]%(phase_of f _ Hf0)]; [|exists (S j); rewrite unit_next; auto].
      exists 0%nat. pose proof (unit_start f 0). pose proof (unit_positive f 0 Hf0) as HU.
      destruct (α_times _ HU). simpl in *. lra. }
    assert (Hbefore : forall i, (i < j)%nat -> f * α ^ i < O r).
    { intros i Hi. destruct j; [lia|]. rewrite unit_next in Hj. pose proof (Hmono i j ltac:(lia)). lra. }
    assert (exists n, k = j + n)%nat as [n ->]
      by (exists (k - j)%nat; destruct (le_lt_dec j k) as [|?%Hbefore]; [lia | lra]).
    assert (Hunit : forall i, unit f (j + i) = unit f j * α ^ i) by (intros; unfold unit, Rdiv; rewrite pow_add; ring).
    rewrite (sum_window N j n), (sum_eq _ _ (fun i => price β (unit f j * α ^ i) (Rabs (position r)) (O r))).
    - destruct (run_covers _ _ _ _ Hrun f (j + n) Hβ Hrs Hf) as (lo & hi & Hcovers).
      rewrite start_next, <- (unit_start f (j + n)) in *.
      destruct (inside_served _ _ _ (unit_positive f _ Hf0) Hcovers r Hr) as [Hdeadline _];
        [lra | eapply served_inside; eauto|].
      pose proof (waiting_is_paid β n (unit f j) (Rabs (position r)) (O r) Hβ).
      pose proof (unit_positive f j Hf0). pose proof (Rabs_pos (position r)). rewrite Hunit in Hdeadline.
      unfold excess. lra.
    - intros i Hi%in_seq. rewrite <- Hunit. apply if_true. unfold victim. rewrite unit_start, <- start_next.
      pose proof (Hmono j (j + i)%nat ltac:(lia)). pose proof (Hmono (S (j + i)) (j + n)%nat ltac:(lia)). lra.
    - lia.
    - intros i [Hi|Hi]; [|destruct Hi as [|i Hi]].
      + apply no_charge. pose proof (Hbefore i Hi). pose proof (Hmono (S i) (j + n)%nat ltac:(lia)). lra.
      + unfold charge, victim, blocker. rewrite unit_start, <- start_next, !if_false; lra.
      + apply no_charge. pose proof (Hmono (S (j + n)) (S i) ltac:(lia)). lra.
  Qed.

  Lemma total_excess : sum rs (fun r => weight r * excess r) <= 0.
  Proof.
    destruct all_served as [N HN].
    apply Rle_trans with (sum rs (fun r => sum (seq 0 N) (fun k => weight r * charge (unit f k) r))).
    - apply sum_le. intros r Hr. rewrite sum_scale. apply Rmult_le_compat_l; [apply Rlt_le, Hrs, Hr|].
      apply excess_is_charged; auto. destruct (HN r Hr) as (t & ? & ?%(HA r Hr)). lra.
    - rewrite sum_swap, <- (sum_zero (seq 0 N) (fun _ => 0)) by auto. apply sum_le. intros k _.
      destruct (run_covers _ _ _ _ Hrun f k Hβ Hrs Hf) as (lo & hi & ?).
      eapply phase_balances; eauto using unit_positive.
  Qed.
End Charging.

Theorem upper_bound_holds : upper_bound.
Proof.
  intros β ties rs s Hβ Hrs Hrun. pose proof (run_is_route _ _ _ _ Hrun) as Hs. split; [auto|].
  intros o C Ho (O & HO & ->). destruct (scale_or_none rs) as [[f Hf]|Hnone].
  - destruct (all_served β ties rs s o f O) as [N HN]; auto.
    destruct (completion_times s rs Hs) as [A HA]; [intros r (t & _ & ?)%HN; eauto|].
    eexists. split; [exists A; eauto|]. pose proof (total_excess β ties rs s o f O Hβ Hrs Hrun Hf Ho HO A HA) as H.
    rewrite (sum_eq _ _ (fun r => weight r * A r + - ratio β * (weight r * O r))), sum_linear in H
      by (intros; unfold excess; ring). lra.
  - exists 0. split.
    + exists (fun _ => 0). split; [|rewrite sum_zero; intros; lra]. intros r Hr.
      destruct (Hrs r Hr) as [? _], Hs as [? _]. specialize (Hnone (earliest r + 1) r Hr).
      split; [unfold visits, earliest in *; piecewise | intros t []; lra].
    + apply Rmult_le_pos; [pose proof (ratio_large β); lra|].
      rewrite <- (sum_zero rs (fun _ => 0)) by auto. apply sum_le. intros r Hr.
      destruct (Hrs r Hr), (HO r Hr) as [[? _] _]. nra.
Qed.
