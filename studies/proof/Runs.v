(** What every run of Reroute does: it is a route, and each phase covers a heavy interval by its deadlines. *)

From Reroute Require Export Deadline.

Definition weigh rs (P : request -> Prop) := sum rs (fun r => if decide (P r) then weight r else 0).

Lemma weigh_le rs (P Q : request -> Prop) : instance rs -> (forall r, In r rs -> P r -> Q r) ->
  weigh rs P <= weigh rs Q.
Proof.
  intros Hrs H. apply sum_le. intros r Hr. destruct (Hrs r Hr), (decide (P r)), (decide (Q r)); try lra.
  exfalso; auto.
Qed.

Lemma weigh_lt rs (P Q : request -> Prop) r : instance rs -> (forall r, In r rs -> P r -> Q r) ->
  In r rs -> ~ P r -> Q r -> weigh rs P < weigh rs Q.
Proof.
  intros Hrs H Hr ? ?. apply sum_lt with r; auto; [|rewrite if_false, if_true by auto; apply Hrs, Hr].
  intros r' Hr'. destruct (Hrs r' Hr'), (decide (P r')), (decide (Q r')); try lra. exfalso; auto.
Qed.

Lemma side_cases s T : 0 <= s T /\ side s T = 1 \/ s T < 0 /\ side s T = -1.
Proof. unfold side. destruct (decide _); lra. Qed.

Lemma chosen_heaviest ties rs s T b u b' u' :
  chosen ties rs s T b u -> candidate rs s T b' u' -> load rs s T b' u' <= load rs s T b u.
Proof. intros [_ H] [|[]]%H; lra. Qed.

(** Whatever any route has visited by T lies in one candidate. *)
Lemma visited_in_candidate rs s T o : instance rs -> route o -> 0 <= T -> exists b u, candidate rs s T b u /\
  forall r, In r rs -> pending s T r -> (exists t, t <= T /\ visits o r t) -> b <= side s T * position r <= u.
Proof.
  intros Hrs Ho HT. set (P r := pending s T r /\ exists t, t <= T /\ visits o r t).
  set (o' t := side s T * o t). assert (Ho' : route o').
  { apply route_intro; unfold slow, o'; [destruct Ho as [-> _]; lra|].
    intros t t' H%(route_slow o _ _ Ho). destruct (side_cases s T) as [[_ ->]|[_ ->]]; lra. }
  assert (Hend : forall z, z = 0 \/ (exists r, In r rs /\ P r /\ side s T * position r = z) ->
    is_end rs s T z /\ exists t, 0 <= t <= T /\ o' t = z).
  { intros z [->|(r & Hr & (Hp & t & ? & ? & E) & <-)].
    - split; [left; auto | exists 0; split; [lra | apply Ho']].
    - split; [right; eauto|]. exists t. destruct (Hrs r Hr). unfold o'. rewrite E. lra. }
  destruct (greatest rs P (fun r => side s T * position r) 0) as (u & ? & Hu & Hright).
  destruct (greatest rs P (fun r => - (side s T * position r)) 0) as (l & ? & Hl & Hleft).
  destruct (Hend u Hu) as (? & tu & ? & Eu). destruct (Hend (- l)) as (? & tl & ? & El).
  { destruct Hl as [|(r & ? & ? & ?)]; [left; lra | right; exists r; repeat (split; [assumption|]); lra]. }
  exists (- l), u. split.
  - repeat split; auto; try lra. rewrite <- Eu, <- El. apply route_walk; auto; lra.
  - intros r Hr Hp Hv. specialize (Hright r Hr (conj Hp Hv)). specialize (Hleft r Hr (conj Hp Hv)). lra.
Qed.

(** The phase that starts at αU covers exactly [lo, hi]. *)
Record covers β rs (s : R -> R) U lo hi : Prop := {
  covers_origin : lo <= 0 <= hi;
  covers_only : forall t, α * U <= t <= α * (α * U) -> lo <= s t <= hi;
  covers_by_deadline : forall z, lo <= z <= hi -> exists t, α * U <= t <= deadline β U (Rabs z) /\ s t = z;
  covers_heaviest : forall o, route o ->
    weigh rs (fun r => pending s (α * U) r /\ exists t, t <= α * U /\ visits o r t) <=
    weigh rs (fun r => pending s (α * U) r /\ lo <= position r <= hi) }.

Section OnePhase.
  Variables (β : R) (ties : R -> R -> R -> R -> Prop) (rs : list request) (s : R -> R).

  Lemma phase_slow T t t' : phase β ties rs s T -> T <= t <= t' -> t' <= α * T -> slow s t t'.
  Proof.
    intros (b & u & x & y & _ & _ & Hs) ? ?. unfold slow. rewrite (Hs t), (Hs t') by lra.
    pose proof (drive_slow (side s T * s T) x y (t - T) (t' - T) ltac:(lra)) as Hslow. unfold slow in Hslow.
    destruct (side_cases s T) as [[_ E]|[_ E]]; rewrite E in *; lra.
  Qed.

  Variable U : R.
  Hypotheses (Hβ : valid β) (HU : 0 < U) (Hphase : phase β ties rs s (α * U)) (Hnear : Rabs (s (α * U)) <= U).

  Let Hp : 0 <= side s (α * U) * s (α * U) <= U.
  Proof. destruct (side_cases s (α * U)) as [[? ->]|[? ->]]; piecewise. Qed.

  Lemma phase_ends_near : Rabs (s (α * (α * U))) <= α * U.
  Proof.
    destruct Hphase as (b & u & x & y & ((Hbu & _ & _ & Hreach) & _) & Hstops & Hs), (α_times U HU).
    destruct (drive_in_time _ _ _ _ _ _ _ Hβ HU Hp Hbu Hreach Hstops) as [Htime Hy].
    rewrite Hs, drive_waits by lra. clear Htime. destruct (side_cases s (α * U)) as [[_ ->]|[_ ->]]; piecewise.
  Qed.

  Lemma phase_covers : instance rs -> exists lo hi, covers β rs s U lo hi.
  Proof.
    intros Hrs. destruct Hphase as (b & u & x & y & Hchosen & Hstops & Hs), (α_times U HU) as [? _].
    pose proof Hchosen as ((Hbu & _ & _ & Hreach) & _).
    pose proof (drive_by_deadline _ _ _ _ _ _ _ Hβ HU Hp Hbu Hreach Hstops) as Hdeadline.
    pose proof (stops_are_ends _ _ _ _ _ _ _ Hstops) as Hends. pose proof Hp as Hp'. clear Hp Hnear.
    assert (Hside : side s (α * U) = 1 \/ side s (α * U) = -1) by (pose proof (side_cases s (α * U)); tauto).
    set (p := side s (α * U) * s (α * U)) in *. clearbody p. rewrite Rmin_right in Hdeadline by lra.
    assert (exists lo hi, forall z, lo <= z <= hi <-> b <= side s (α * U) * z <= Rmax p u) as (lo & hi & Hin).
    { destruct Hside as [-> | ->]; [exists b, (Rmax p u) | exists (- Rmax p u), (- b)]; intros; lra. }
    pose proof (Rmax_l p u). pose proof (Rmax_r p u). exists lo, hi. split.
    - apply Hin. lra.
    - intros t Ht. apply Hin. rewrite Hs by auto.
      assert (b <= drive p x y (t - α * U) <= Rmax p u)
        by (destruct (drive_cases p x y (t - α * U)) as [[[] _]|[[[] _]|[? _]]]; lra).
      destruct Hside as [-> | ->]; lra.
    - intros z (d & ? & E & Hd)%Hin%Hdeadline. exists (α * U + d).
      replace (Rabs (side s (α * U) * z)) with (Rabs z) in Hd
        by (destruct Hside as [-> | ->]; [|rewrite <- Rabs_Ropp]; f_equal; lra).
      pose proof (deadline_in_phase β U (Rabs z) Hβ HU). split; [lra|].
      rewrite Hs by lra. replace (α * U + d - α * U) with d by lra. rewrite E. destruct Hside as [-> | ->]; lra.
    - intros o Ho. destruct (visited_in_candidate rs s (α * U) o Hrs Ho) as (b' & u' & Hc & Hall); [lra|].
      eapply Rle_trans; [|eapply Rle_trans; [exact (chosen_heaviest _ _ _ _ _ _ _ _ Hchosen Hc)|]];
        apply weigh_le; auto; intros r Hr [? ?]; split; auto. apply Hin. lra.
  Qed.
End OnePhase.

Lemma scale_or_none rs : (exists f, time_scale rs f) \/ forall t, too_early rs t.
Proof.
  destruct (classic (exists r, In r rs /\ 0 < earliest r)) as [(r & Hr & Hpos)|Hnone].
  - left. destruct (greatest rs (fun r => 0 < earliest r) (fun r => - earliest r) (- earliest r))
      as (v & _ & Hv & Hleast).
    assert (exists r, In r rs /\ 0 < earliest r /\ - earliest r = v) as (r' & ? & ? & <-) by (destruct Hv; eauto).
    exists (earliest r'). repeat split; eauto. intros a Ha Hp. specialize (Hleast a Ha Hp). lra.
  - right. intros t r ? ?. exfalso; eauto.
Qed.

Lemma too_early_iff rs f t : time_scale rs f -> too_early rs t <-> t <= f.
Proof.
  intros (? & Hf & r & Hr & <-). split; [auto|]. intros ? a Ha Hp. specialize (Hf a Ha Hp). lra.
Qed.

(** The U of the phase that starts at f·αᵏ. *)
Definition unit f k := f * α ^ k / α.

Lemma unit_start f k : α * unit f k = f * α ^ k.
Proof. pose proof α_range. unfold unit. field. lra. Qed.

Lemma unit_next f k : unit f (S k) = f * α ^ k.
Proof. pose proof α_range. unfold unit. simpl. field. lra. Qed.

Lemma unit_positive f k : 0 < f -> 0 < unit f k.
Proof. pose proof α_range. intros. apply Rdiv_lt_0_compat; [apply start_positive|]; lra. Qed.

Section AllPhases.
  Variables (β : R) (ties : R -> R -> R -> R -> Prop) (rs : list request) (s : R -> R).
  Hypothesis Hrun : reroute β ties rs s.

  Lemma run_waits f t : time_scale rs f -> t <= f -> s t = 0.
  Proof. intros Hf ?. apply Hrun, (too_early_iff _ _ _ Hf). auto. Qed.

  Lemma run_is_route : route s.
  Proof.
    destruct Hrun as [Hwait Hphase]. apply route_intro; [apply Hwait; intros r; lra|].
    destruct (scale_or_none rs) as [[f Hf]|Hnone]; [|intros; unfold slow; rewrite !Hwait by auto; lra].
    intros t t'. destruct (start_unbounded f t' (proj1 Hf)) as [k Hk]. revert t t' Hk.
    induction k; intros t t' Hk ?.
    - simpl in Hk. unfold slow. rewrite !(run_waits f) by (auto; lra). lra.
    - rewrite start_next in Hk. pose proof (fun t => phase_slow _ _ _ _ _ t t' (Hphase f k Hf)) as Hlast.
      destruct (Rle_lt_dec t' (f * α ^ k)); auto. destruct (Rle_lt_dec (f * α ^ k) t); auto.
      specialize (IHk t (f * α ^ k)). specialize (Hlast (f * α ^ k)). unfold slow in *. lra.
  Qed.

  Lemma run_covers f k : valid β -> instance rs -> time_scale rs f -> exists lo hi, covers β rs s (unit f k) lo hi.
  Proof.
    intros Hβ Hrs Hf. pose proof (fun k => unit_positive f k (proj1 Hf)) as HU.
    assert (Hphase : forall k, phase β ties rs s (α * unit f k)) by (intros; rewrite unit_start; apply Hrun, Hf).
    apply phase_covers with ties; auto. induction k.
    - rewrite (run_waits f), Rabs_R0; [apply Rlt_le, HU | auto | rewrite unit_start; simpl; lra].
    - rewrite unit_next, <- unit_start. eapply phase_ends_near; eauto.
  Qed.
End AllPhases.
