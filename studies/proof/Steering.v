(** Phases with a single heaviest interval, in which an adversary knows where Reroute drives. *)

From Reroute Require Export Runs.

(** Until T the server has stayed in [0, p], and at T it is at p. *)
Definition stays (s : R -> R) T p := s T = p /\ forall t, t <= T -> 0 <= s t <= p.
Definition drives (s : R -> R) T p x y := forall t, T <= t <= α * T -> s t = drive p x y (t - T).
Definition waits_at rs s T z := exists r, In r rs /\ pending s T r /\ position r = z.
Definition only_heaviest rs s T b u := candidate rs s T b u /\
  forall b' u', candidate rs s T b' u' -> b' = b /\ u' = u \/ load rs s T b' u' < load rs s T b u.

Section Steering.
  Variables (rs : list request) (s : R -> R) (T p : R).
  Hypothesis Hstays : stays s T p.

  Lemma not_mirrored : side s T = 1.
  Proof. apply if_false. pose proof (proj2 Hstays T). lra. Qed.

  Lemma is_end_iff z : is_end rs s T z <-> z = 0 \/ waits_at rs s T z.
  Proof.
    unfold is_end, waits_at. rewrite not_mirrored.
    split; (intros [|(r & ? & ? & ?)]; [auto | right; exists r; repeat (split; [assumption|]); lra]).
  Qed.

  Lemma still_pending r : release r <= T -> position r < 0 \/ p < position r -> pending s T r.
  Proof. split; auto. intros t [_ ?]. pose proof (proj2 Hstays t). lra. Qed.

  Lemma steered β ties b u x y :
    phase β ties rs s T -> only_heaviest rs s T b u -> stops β T p b u = (x, y) -> drives s T p x y.
  Proof.
    intros (b' & u' & x' & y' & Hchosen & Hstops & Hs) [Hc Honly] E t Ht.
    rewrite not_mirrored, Rmult_1_l, (proj1 Hstays) in *.
    pose proof (chosen_heaviest _ _ _ _ _ _ _ _ Hchosen Hc).
    destruct (Honly _ _ (proj1 Hchosen)) as [[-> ->]|]; [|lra].
    rewrite E in Hstops. injection Hstops as <- <-. rewrite Hs by auto. lra.
  Qed.

  Lemma takes_all b u : instance rs -> b <= 0 <= u -> walk b u <= T ->
    b = 0 \/ waits_at rs s T b -> u = 0 \/ waits_at rs s T u ->
    (forall r, In r rs -> pending s T r -> - T <= position r <= T -> b <= position r <= u) ->
    only_heaviest rs s T b u.
  Proof.
    intros Hrs ? ? Hb Hu Hall. split; [unfold candidate; rewrite !is_end_iff; auto|].
    intros b' u' (? & Hb'%is_end_iff & Hu'%is_end_iff & Hwalk).
    assert (- T <= b' /\ u' <= T) by (unfold walk in Hwalk; piecewise).
    destruct (decide (b < b' \/ u' < u)) as [Hless|].
    - right. assert (exists r, In r rs /\ pending s T r /\ (position r = b /\ b < b' \/ position r = u /\ u' < u))
        as (r & Hr & ? & ?).
      { destruct Hless; [destruct Hb as [|(r & ? & ? & ?)] | destruct Hu as [|(r & ? & ? & ?)]]; eauto 6; lra. }
      unfold load. rewrite not_mirrored. apply weigh_lt with r; auto; [|intros [_ ?]; lra | split; auto; lra].
      intros a Ha [Hp ?]. specialize (Hall a Ha Hp). split; auto; lra.
    - left. assert (b <= b') by (destruct Hb' as [|(r & Hr & Hp & ?)]; [|specialize (Hall r Hr Hp)]; lra).
      assert (u' <= u) by (destruct Hu' as [|(r & Hr & Hp & ?)]; [|specialize (Hall r Hr Hp)]; lra). lra.
  Qed.

  (** A point outside [0, p] is reached no sooner than on the drive, or after the phase. *)
  Lemma reached x y t : drives s T p x y -> s t < 0 \/ p < s t ->
    between p x (s t) /\ t - T = Rabs (s t - p) \/
    between x y (s t) /\ T + Rabs (x - p) + Rabs (s t - x) <= t \/ α * T < t.
  Proof.
    intros Hdrives ?. destruct (Rlt_le_dec (α * T) t); auto. assert (T < t) by (pose proof (proj2 Hstays t); lra).
    rewrite Hdrives by lra. destruct (drive_cases p x y (t - T)) as [|[[]|[-> ?]]]; auto; unfold between in *; lra.
  Qed.

  (** The phase in which Reroute drives back to 0 and out to T. *)
  Lemma outward β ties : phase β ties rs s T -> only_heaviest rs s T 0 T -> 0 < T -> 2 * T + p <= α * T ->
    stays s (α * T) T /\ forall t, s t = T -> 2 * T + p <= t.
  Proof.
    intros Hphase Honly HT ?. destruct (α_times T HT) as [? _]. pose proof (proj2 Hstays T ltac:(lra)).
    assert (Hdrives : drives s T p 0 T).
    { eapply steered; eauto. unfold stops. rewrite !if_false by lra. auto. }
    split; [split|].
    - rewrite Hdrives by lra. apply drive_waits. piecewise.
    - intros t ?. destruct (Rle_lt_dec t T); [pose proof (proj2 Hstays t); lra|]. rewrite Hdrives by lra.
      destruct (drive_cases p 0 T (t - T)) as [[[] _]|[[[] _]|[? _]]]; lra.
    - intros t E. pose proof (reached _ _ t Hdrives ltac:(lra)). unfold between in *. piecewise.
  Qed.
End Steering.

Lemma stays_at_first β ties rs s : reroute β ties rs s -> time_scale rs 1 -> stays s 1 0.
Proof. intros Hrun Hf. split; intros; rewrite (run_waits _ _ _ _ Hrun 1) by (auto; lra); lra. Qed.

Lemma not_pending s T r t : visits s r t -> t <= T -> ~ pending s T r.
Proof. intros Hv ? [_ H]. apply H in Hv. lra. Qed.

(** The phase in which Reroute only just takes the far end first, and so comes late to the other side. *)
Lemma far_end_first β ties rs s U : valid β -> instance rs -> 0 < U ->
  phase β ties rs s (α * U) -> stays s (α * U) U ->
  waits_at rs s (α * U) (- (m β * U)) -> waits_at rs s (α * U) (α * U - 2 * (m β * U)) ->
  (forall r, In r rs -> pending s (α * U) r -> - (m β * U) <= position r <= α * U - 2 * (m β * U)) ->
  forall t, - (m β * U) <= s t < 0 -> (3 * α - 1 - 4 * m β) * U - s t <= t.
Proof.
  intros Hβ Hrs HU Hphase Hstays Hb Hu Hall t ?. pose proof (m_times β U Hβ HU). destruct (α_times U HU).
  assert (Hdrives : drives s (α * U) U (α * U - 2 * (m β * U)) (- (m β * U))).
  { eapply (steered rs) with (b := - (m β * U)) (u := α * U - 2 * (m β * U)); eauto.
    - apply takes_all with U; auto; unfold walk; piecewise.
    - unfold stops. rewrite if_false, if_true; [auto | rewrite threshold_eq; piecewise | lra]. }
  pose proof (reached _ _ _ Hstays _ _ t Hdrives ltac:(lra)). unfold between in *. piecewise.
Qed.
