(** Reroute has a run on every instance: the limit of runs that grow by one phase at a time. *)

From Reroute Require Export Runs.

Lemma best {A} (l : list A) (P : A -> Prop) f a : In a l -> P a ->
  exists a, In a l /\ P a /\ forall b, In b l -> P b -> f b <= f a.
Proof. intros. destruct (greatest l P f (f a)) as (v & _ & [->|(b & ? & ? & <-)] & ?); eauto. Qed.

Lemma chosen_exists rs s T : 0 <= T -> exists b u, chosen product_ties rs s T b u.
Proof.
  intros HT. set (ends := 0 :: map (fun r => side s T * position r) rs).
  assert (Hend : forall z, is_end rs s T z -> In z ends).
  { intros z [->|(r & ? & _ & ?)]; [left | right; apply in_map_iff]; eauto. }
  set (l := list_prod ends ends). set (fits i := candidate rs s T (fst i) (snd i)).
  set (heavy i := load rs s T (fst i) (snd i)). set (short i := - walk (fst i) (snd i)).
  assert (Hall : forall i, fits i -> In i l) by (intros [b u] (_ & ? & ? & _); apply in_prod; auto).
  assert (Hempty : fits (0, 0)) by (repeat split; simpl; try (left; reflexivity); unfold walk; piecewise).
  destruct (best l fits heavy (0, 0)) as (i & ? & ? & Hheavy); auto.
  destruct (best l (fun a => fits a /\ heavy a = heavy i) short i) as (j & ? & ? & Hshort); auto.
  destruct (best l (fun a => (fits a /\ heavy a = heavy i) /\ short a = short j) snd j)
    as ([b u] & _ & [[? ?] ?] & Hright); auto.
  exists b, u. split; [auto|]. intros b' u' Hfits. pose proof (Hall (b', u') Hfits) as Hin.
  destruct (Hheavy _ Hin Hfits) as [|E]; [left; unfold heavy in *; simpl in *; lra|].
  right. split; [unfold heavy in *; simpl in *; lra|].
  destruct (Hshort _ Hin (conj Hfits E)) as [|E']; [left; unfold short in *; simpl in *; lra|].
  right. split; [unfold short in *; simpl in *; lra | apply (Hright (b', u')); auto].
Qed.

Definition agree (s s' : R -> R) T := forall t, t <= T -> s' t = s t.

Lemma pending_agrees s s' T r : agree s s' T -> pending s T r -> pending s' T r.
Proof.
  intros H [? Hlate]. split; auto. intros t [? ?]. destruct (Rlt_le_dec T t); auto.
  apply Hlate. split; [|rewrite <- H]; auto.
Qed.

(** The choice at T depends only on the past: Reroute is an online algorithm. *)
Lemma chosen_agrees ties rs s s' T b u : agree s s' T -> chosen ties rs s T b u -> chosen ties rs s' T b u.
Proof.
  intros H. assert (Hside : side s' T = side s T) by (unfold side; rewrite H by lra; auto).
  assert (Hpending : forall r, pending s' T r <-> pending s T r)
    by (split; apply pending_agrees; auto; intros t ?; symmetry; auto).
  assert (Hend : forall z, is_end rs s' T z <-> is_end rs s T z).
  { unfold is_end. rewrite Hside. split; (intros [|(r & ? & ?%Hpending & ?)]; eauto). }
  assert (Hload : forall b u, load rs s' T b u = load rs s T b u).
  { intros. apply sum_eq. intros r _. rewrite Hside. specialize (Hpending r). repeat destruct (decide _); tauto. }
  unfold chosen, candidate. intros [? Hbest]. rewrite !Hend. split; auto.
  intros b' u'. rewrite !Hend, !Hload. auto.
Qed.

Lemma phase_agrees β ties rs s s' T : 0 < T -> agree s s' (α * T) -> phase β ties rs s T -> phase β ties rs s' T.
Proof.
  intros HT H (b & u & x & y & Hchosen & ? & Hs). destruct (α_times T HT) as [? _].
  exists b, u, x, y. split; [apply chosen_agrees with s; auto; intros t ?; apply H; lra|].
  unfold side. rewrite (H T) by lra. split; auto. intros t ?. rewrite H by lra. auto.
Qed.

Lemma one_more_phase β rs s T : 0 < T -> exists s', agree s s' T /\ phase β product_ties rs s' T.
Proof.
  intros HT. destruct (chosen_exists rs s T) as (b & u & ?); [lra|].
  destruct (stops β T (side s T * s T) b u) as [x y] eqn:Hstops.
  set (s' t := if decide (t <= T) then s t else side s T * drive (side s T * s T) x y (t - T)).
  assert (Hagree : agree s s' T) by (intros t ?; apply if_true; auto).
  exists s'. split; auto. exists b, u, x, y. split; [apply chosen_agrees with s; auto|].
  unfold side. rewrite (Hagree T) by lra. fold (side s T). split; auto.
  intros t [[| <-] _]; [apply if_false; lra|]. rewrite Hagree by lra.
  replace (T - T) with 0 by lra. rewrite drive_start. destruct (side_cases s T) as [[_ ->]|[_ ->]]; lra.
Qed.

Lemma all_phases β rs f : 0 < f ->
  exists s, agree (fun _ => 0) s f /\ forall k, phase β product_ties rs s (f * α ^ k).
Proof.
  intros Hf.
  destruct (choice (fun '(s, k) s' => agree s s' (f * α ^ k) /\ phase β product_ties rs s' (f * α ^ k)))
    as [extend Hextend]; [intros [s k]; apply one_more_phase, start_positive, Hf|].
  destruct (choice _ (fun t => start_unbounded f t Hf)) as [index Hindex].
  set (part := fix part k := match k with O => fun _ : R => 0 | S k => extend (part k, k) end).
  assert (Hparts : forall j k, (j <= k)%nat -> agree (part j) (part k) (f * α ^ j)).
  { induction 1 as [|k Hjk IH]; intros t Ht; auto. rewrite <- IH by auto. apply (Hextend (part k, k)).
    pose proof (start_monotone f j k Hf Hjk). lra. }
  assert (Hlimit : forall k, agree (part k) (fun t => part (index t) t) (f * α ^ k)).
  { intros k t Ht. destruct (Nat.le_ge_cases k (index t)); [|symmetry]; apply Hparts; auto. }
  exists (fun t => part (index t) t). split; [intros t ?; apply (Hlimit 0%nat); simpl; lra|].
  intros k. apply phase_agrees with (part (S k));
    [apply start_positive, Hf | rewrite <- start_next; apply Hlimit | apply (Hextend (part k, k))].
Qed.

Lemma any_ties_allow β ties rs s : reroute β ties rs s -> reroute β any_ties rs s.
Proof.
  intros [? H]. split; auto. intros f k Hf. destruct (H f k Hf) as (b & u & x & y & [? Hbest] & ?).
  exists b, u, x, y. split; auto. split; auto. intros b' u' ?%Hbest. unfold any_ties. tauto.
Qed.

Theorem has_run_holds : has_run.
Proof.
  intros β rs _ _. enough (exists s, reroute β product_ties rs s) as [s ?] by eauto using any_ties_allow.
  destruct (scale_or_none rs) as [[f Hf]|Hnone].
  - destruct (all_phases β rs f (proj1 Hf)) as (s & Hwait & Hphase). exists s. split.
    + intros t ?%(too_early_iff _ _ _ Hf). auto.
    + intros f' k Hf'. replace f' with f; auto.
      apply Rle_antisym; [apply (too_early_iff _ _ _ Hf'), Hf | apply (too_early_iff _ _ _ Hf), Hf'].
  - exists (fun _ => 0). split; auto. intros f k Hf. pose proof (proj1 (too_early_iff _ _ _ Hf) (Hnone (f + 1))). lra.
Qed.
