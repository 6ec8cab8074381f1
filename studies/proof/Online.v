(** Reroute is an online algorithm: up to time t, its run depends only on what is released by then. *)

From Reroute Require Import Existence UpperBound EveryAlgorithm.

Lemma known_in rs t r : In r (known rs t) <-> In r rs /\ release r <= t.
Proof. unfold known. rewrite filter_In. destruct (decide _); intuition easy. Qed.

Lemma load_known rs s T t b u : T <= t -> load (known rs t) s T b u = load rs s T b u.
Proof.
  intros. unfold load. induction rs as [|r rs IH]; simpl; auto. destruct (decide (release r <= t)); simpl; rewrite IH; auto.
  rewrite if_false; [lra | intros [[? _] _]; lra].
Qed.

Lemma chosen_known ties rs s T t b u : T <= t -> chosen ties (known rs t) s T b u <-> chosen ties rs s T b u.
Proof.
  intros HT. assert (Hend : forall z, is_end (known rs t) s T z <-> is_end rs s T z).
  { split; (intros [|(r & Hr & Hpending & ?)]; [left; auto | right; exists r]); rewrite known_in in *; [tauto|].
    pose proof (proj1 Hpending). intuition lra. }
  unfold chosen, candidate. setoid_rewrite Hend.
  split; intros [? Hbest]; split; auto; intros b' u' Hfits%Hbest; rewrite !load_known in * by auto; auto.
Qed.

Lemma chosen_unique rs s T b u b' u' :
  chosen product_ties rs s T b u -> chosen product_ties rs s T b' u' -> b' = b /\ u' = u.
Proof.
  intros [Hfits Hbest] [Hfits' Hbest']. specialize (Hbest _ _ Hfits'). specialize (Hbest' _ _ Hfits).
  destruct Hfits as [? _], Hfits' as [? _]. unfold product_ties in *.
  assert (walk b u = walk b' u' /\ u' = u) as [Hwalk ->] by lra. clear Hbest Hbest'. unfold walk in Hwalk. piecewise.
Qed.

Lemma too_early_known rs rs' t x : known rs t = known rs' t -> x <= t -> too_early rs x -> too_early rs' x.
Proof.
  intros Hsame ? Hearly r Hr Hpositive. destruct (Rle_lt_dec (release r) t); [|unfold earliest; piecewise].
  apply Hearly; auto. apply (known_in rs t). rewrite Hsame. apply known_in; auto.
Qed.

Lemma runs_agree β rs rs' s s' t : known rs t = known rs' t ->
  reroute β product_ties rs s -> reroute β product_ties rs' s' -> s' t = s t.
Proof.
  intros Hsame [Hwait Hphase] [Hwait' Hphase'].
  assert (Hidle : forall x, x <= t -> too_early rs x -> s' x = s x)
    by (intros; rewrite Hwait, Hwait'; eauto using too_early_known).
  destruct (scale_or_none rs) as [[f Hf]|]; [|apply Hidle; auto; lra].
  destruct (Rle_lt_dec t f) as [|Hstarted]; [apply Hidle; [lra | apply (too_early_iff _ _ _ Hf); auto]|].
  assert (Hf' : time_scale rs' f).
  { destruct Hf as (? & ? & r & ? & <-). split; auto. split; [apply too_early_known with rs t; auto; lra|].
    exists r. split; auto. apply (known_in rs' t). rewrite <- Hsame. apply known_in. split; auto.
    clear - Hstarted. unfold earliest in *. piecewise. }
  destruct (start_unbounded f t (proj1 Hf)) as [last Hlast].
  enough (Hall : forall k x, x <= t -> x <= f * α ^ k -> s' x = s x) by (apply (Hall last); lra).
  induction k as [|k IH]; intros x Hx Hsoon; [apply Hidle, (too_early_iff _ _ _ Hf); simpl in Hsoon; lra|].
  rewrite start_next in Hsoon. specialize (Hphase f k Hf). specialize (Hphase' f k Hf'). set (T := f * α ^ k) in *.
  destruct (Rle_lt_dec x T); auto.
  destruct Hphase as (b & u & y & z & Hchosen & Hstops & Hdrive).
  destruct Hphase' as (b' & u' & y' & z' & Hchosen' & Hstops' & Hdrive'). rewrite Hdrive, Hdrive' by lra.
  apply (chosen_agrees _ _ s s') in Hchosen; [|intros ? ?; apply IH; lra].
  rewrite <- (chosen_known _ _ _ _ t), Hsame, chosen_known in Hchosen by lra.
  destruct (chosen_unique _ _ _ _ _ _ _ Hchosen Hchosen') as [-> ->].
  unfold side in *. rewrite (IH T) in * by lra. congruence.
Qed.

Theorem reroute_is_online_holds : reroute_is_online.
Proof.
  intros β Hβ. set (alg rs := epsilon (inhabits (fun _ : R => 0)) (reroute β product_ties rs)). exists alg.
  assert (Hruns : forall rs, instance rs -> reroute β product_ties rs (alg rs)).
  { intros rs Hrs. apply epsilon_spec. destruct (has_run_holds β rs Hβ Hrs) as (s & ? & _). eauto. }
  pose proof (fun rs Hrs => upper_bound_holds β _ rs _ Hβ Hrs (Hruns rs Hrs)) as Hbound.
  split; [auto|]. split; [split|].
  - intros. apply Hbound; auto.
  - intros rs rs' t ? ? _ ?. symmetry. apply runs_agree with β rs rs'; auto.
  - intros (rs & o & C & Hrs & Ho & HC & _ & Hmore). destruct (proj2 (Hbound rs Hrs) o C Ho HC) as (A & ?%Hmore & ?). lra.
Qed.
