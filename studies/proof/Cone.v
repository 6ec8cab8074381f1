(** An online algorithm of ratio ρ keeps to the cone |x| <= (ρ - 2) t. *)

From Reroute Require Export Routes EveryAlgorithm.

Lemma instance_cons r rs : 0 <= release r -> 0 < weight r -> instance rs -> instance (r :: rs).
Proof. intros ? ? ? a [<-|?]; auto. Qed.

Lemma route_reach s t : route s -> 0 <= t -> - t <= s t <= t.
Proof. intros Hs Ht. pose proof (route_slow s 0 t Hs Ht). destruct Hs. lra. Qed.

(** A request changes nothing before its release, and by continuity nothing at it. *)
Lemma unaware alg r rs t : online alg -> instance (r :: rs) -> 0 <= t <= release r -> alg (r :: rs) t = alg rs t.
Proof.
  intros [Hroute Hknown] Hnew Ht. assert (Hold : instance rs) by (intros a ?; apply Hnew; simpl; auto).
  pose proof (Hroute _ Hnew) as Hs'. pose proof (Hroute _ Hold) as Hs.
  destruct (Req_dec (alg (r :: rs) t) (alg rs t)) as [|Hdiffer]; auto. exfalso.
  set (early := t - Rabs (alg (r :: rs) t - alg rs t) / 4).
  pose proof (route_reach _ t Hs (proj1 Ht)). pose proof (route_reach _ t Hs' (proj1 Ht)).
  assert (0 <= early < t) by (unfold early; piecewise).
  assert (alg (r :: rs) early = alg rs early) by (apply Hknown; auto; [lra | simpl; rewrite if_false by lra; auto]).
  pose proof (route_slow _ early t Hs ltac:(lra)). pose proof (route_slow _ early t Hs' ltac:(lra)).
  assert (early = t - Rabs (alg (r :: rs) t - alg rs t) / 4) by reflexivity. clearbody early. piecewise.
Qed.

Section Competitive.
  Variables (alg : algorithm) (ρ : R).
  Hypotheses (Honline : online alg) (Hρ : 0 < ρ) (Hcompetitive : ~ exceeds alg ρ).

  (** Against a route o that visits each request r at time [due r]. *)
  Lemma within_ratio rs o due r0 : instance rs -> route o -> (forall r, In r rs -> visits o r (due r)) ->
    In r0 rs -> position r0 <> 0 -> exists time, (forall r, In r rs -> completes (alg rs) r (time r)) /\
    sum rs (fun r => weight r * time r) <= ρ * sum rs (fun r => weight r * due r).
  Proof.
    intros Hrs Ho Hdue Hr0 Haway. destruct (completion_times o rs Ho) as [first Hfirst]; [eauto|].
    set (C := sum rs (fun r => weight r * first r)).
    assert (Hearly : forall r, In r rs -> earliest r <= first r)
      by (intros r Hr; apply (visit_not_early o); auto; [apply Hrs | apply Hfirst]; auto).
    assert (0 < C).
    { apply Rlt_le_trans with (weight r0 * first r0); [|apply (sum_member rs (fun r => weight r * first r)); auto].
      - destruct (Hrs r0 Hr0). specialize (Hearly r0 Hr0). apply Rmult_lt_0_compat; unfold earliest in *; piecewise.
      - intros r Hr. destruct (Hrs r Hr), (Hfirst r Hr) as [[? _] _]. nra. }
    assert (C <= sum rs (fun r => weight r * due r)).
    { apply sum_le. intros r Hr. destruct (Hrs r Hr). pose proof (proj2 (Hfirst r Hr) _ (Hdue r Hr)). nra. }
    apply NNPP. intros Hnone. apply Hcompetitive. exists rs, o, C.
    do 2 (split; auto). split; [exists first; auto|]. split; auto.
    intros A (time & ? & ->). apply Rnot_le_lt. intros ?. apply Hnone. exists time. split; auto. nra.
  Qed.

  (** Drives to y at full speed, comes back, and then follows s. *)
  Lemma detour s y : route s -> exists o, route o /\ o (Rabs y) = y /\ forall t, 0 <= t -> o (t + 2 * Rabs y) = s t.
  Proof.
    intros Hs. set (d := Rabs y). assert (0 <= d) by apply Rabs_pos.
    assert (exists sign, (sign = 1 \/ sign = -1) /\ y = sign * d) as (sign & Hsign & Hy)
      by (unfold d; destruct (Rle_dec 0 y); [exists 1 | exists (-1)]; piecewise).
    clearbody d. subst y. pose proof (proj1 Hs) as Hstart.
    exists (fun t => if decide (t <= 2 * d) then sign * (d - Rabs (t - d)) else s (t - 2 * d)). split; [|split].
    - apply route_intro; [destruct Hsign as [-> | ->]; piecewise|]. intros t t' ?. unfold slow.
      pose proof (route_slow s (t - 2 * d) (t' - 2 * d) Hs). pose proof (route_reach s (t' - 2 * d) Hs).
      destruct Hsign as [-> | ->]; piecewise.
    - destruct Hsign as [-> | ->]; piecewise.
    - intros t [| <-]; [rewrite if_false by lra; f_equal; lra | destruct Hsign as [-> | ->]; piecewise].
  Qed.

  (** Otherwise a heavy enough request appears at time t, at distance t on the other side. *)
  Lemma cone rs time t : instance rs -> (forall r, In r rs -> visits (alg rs) r (time r)) -> 0 < t ->
    Rabs (alg rs t) <= (ρ - 2) * t.
  Proof.
    intros Hrs Htime Ht. apply Rnot_lt_le. intros Hout. set (x := alg rs t) in *.
    assert (exists y, Rabs y = t /\ Rabs (y - x) = t + Rabs x) as (y & Hy & Hfar)
      by (clear Hout; destruct (Rle_dec 0 x); [exists (- t) | exists t]; piecewise).
    destruct (detour (alg rs) y (proj1 Honline rs Hrs)) as (o & Ho & Hthere & Hthen). rewrite Hy in *.
    assert (Hlate : forall r, In r rs -> 0 <= time r) by (intros r Hr; destruct (Hrs r Hr), (Htime r Hr); lra).
    set (rest := sum rs (fun r => weight r * (time r + 2 * t))).
    set (W := (ρ * Rabs rest + 1) / (Rabs x - (ρ - 2) * t)).
    assert (HW : W * (Rabs x - (ρ - 2) * t) = ρ * Rabs rest + 1) by (unfold W; field; lra).
    assert (0 < W) by (pose proof (Rabs_pos rest); apply Rdiv_lt_0_compat; nra).
    set (heavy := Request y t W). assert (Hnew : instance (heavy :: rs)) by (apply instance_cons; simpl; auto; lra).
    set (due r := if decide (r = heavy) then t else time r + 2 * t).
    destruct (within_ratio (heavy :: rs) o due heavy) as (time' & Htime' & Hcost); auto.
    - intros r Hr. unfold due. destruct (decide _) as [->|]; [split; simpl; lra|].
      destruct Hr as [|Hr]; [congruence|]. destruct (Htime r Hr). split; [lra | rewrite Hthen; auto].
    - simpl; auto.
    - simpl. clear - Hy Ht. piecewise.
    - rewrite !sum_cons in Hcost. unfold due at 1 in Hcost. rewrite if_true in Hcost by auto. simpl weight in Hcost.
      assert (2 * t + Rabs x <= time' heavy).
      { destruct (Htime' heavy) as [[Hafter Hat] _]; [simpl; auto|]. simpl in Hafter, Hat.
        pose proof (route_slow _ _ _ (proj1 Honline _ Hnew) Hafter) as Hslow.
        rewrite Hat, unaware in Hslow by (simpl; auto; lra). fold x in Hslow. clear - Hslow Hfar. piecewise. }
      assert (sum rs (fun _ => 0) <= sum rs (fun r => weight r * time' r)) as Hothers.
      { apply sum_le. intros r Hr. destruct (Hrs r Hr), (Htime' r) as [[? _] _]; [simpl; auto | nra]. }
      rewrite sum_zero in Hothers by auto.
      assert (sum rs (fun r => weight r * due r) <= Rabs rest).
      { apply Rle_trans with rest; [|apply Rle_abs]. apply sum_le. intros r Hr.
        destruct (Hrs r Hr). specialize (Hlate r Hr). unfold due. destruct (decide _); nra. }
      nra.
  Qed.
End Competitive.
