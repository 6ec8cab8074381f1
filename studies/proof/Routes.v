(** Routes at unit speed, and the drive to two stops. *)

From Reroute Require Export Basics.

Definition slow (s : R -> R) t t' := - (t' - t) <= s t' - s t <= t' - t.

Lemma route_intro s : s 0 = 0 -> (forall t t', t <= t' -> slow s t t') -> route s.
Proof.
  intros H0 H. split; [auto|]. intros t t'.
  destruct (Rle_lt_dec t t'); [specialize (H t t') | specialize (H t' t)]; unfold slow in H; piecewise.
Qed.

Lemma route_slow s t t' : route s -> t <= t' -> - (t' - t) <= s t' - s t <= t' - t.
Proof. intros [_ H]. specialize (H t t'). piecewise. Qed.

Lemma visit_not_early s r t : route s -> 0 <= release r -> visits s r t -> earliest r <= t.
Proof.
  intros Hs ? [? ?]. pose proof (route_slow s 0 t Hs). destruct Hs as [? _]. unfold earliest. piecewise.
Qed.

(** The infimum of the visits is a visit, since a route is continuous. *)
Lemma first_visit s r t : route s -> visits s r t -> exists t0, completes s r t0.
Proof.
  intros Hs Ht. set (below := fun x => forall t, visits s r t -> x <= t).
  assert (Hrelease : below (release r)) by (intros ? []; auto).
  destruct (completeness below) as (t0 & Hupper & Hleast); [exists t; intros x Hx; auto | eauto |].
  assert (Hbelow : below t0) by (intros t' ?; apply Hleast; intros x Hx; auto).
  exists t0. repeat split; auto.
  enough (t0 + Rabs (position r - s t0) <= t0) by piecewise.
  apply Hupper. intros t' Ht'. pose proof (route_slow s t0 t' Hs (Hbelow _ Ht')). destruct Ht'. piecewise.
Qed.

Lemma completion_times s rs : route s -> (forall r, In r rs -> exists t, visits s r t) ->
  exists time, forall r, In r rs -> completes s r (time r).
Proof. intros Hs H. apply (choose 0). intros r [t Ht]%H. eauto using first_visit. Qed.

Lemma pending_iff s T r t : completes s r t -> pending s T r <-> release r <= T < t.
Proof.
  intros [Hvisit Hfirst]. split; intros [? H]; split; auto. intros t' Ht'%Hfirst. lra.
Qed.

Lemma route_walk s T t t' : route s -> 0 <= t <= T -> 0 <= t' <= T -> s t <= 0 <= s t' -> walk (s t) (s t') <= T.
Proof.
  intros Hs ? ? ?. pose proof (route_slow s 0 t Hs ltac:(lra)). pose proof (route_slow s 0 t' Hs ltac:(lra)).
  destruct Hs as [? Hs]. specialize (Hs t t'). unfold walk. piecewise.
Qed.

Definition between x y z := x <= z <= y \/ y <= z <= x.

Lemma toward_cases p x d : 0 <= d ->
  d <= x - p /\ toward p x d = p + d \/ d <= p - x /\ toward p x d = p - d \/
  - d <= x - p <= d /\ toward p x d = x.
Proof. unfold toward. piecewise. Qed.

(** The server is on its first leg, on its second leg, or waiting. *)
Lemma drive_cases p x y d : 0 <= d -> let z := drive p x y d in
  between p x z /\ d = Rabs (z - p) \/ between x y z /\ d = Rabs (x - p) + Rabs (z - x) \/
  z = y /\ Rabs (x - p) + Rabs (y - x) <= d.
Proof.
  intros Hd. unfold drive, between. destruct (decide _); cbv zeta.
  - left. destruct (toward_cases p x d Hd) as [[? ->]|[[? ->]|[? ->]]]; piecewise.
  - right. destruct (toward_cases x y (d - Rabs (x - p))) as [[? ->]|[[? ->]|[? ->]]];
      [lra | left | left | right]; piecewise.
Qed.

Lemma drive_first p x y z : between p x z -> drive p x y (Rabs (z - p)) = z.
Proof. unfold between, drive. intros. rewrite if_true; unfold toward; piecewise. Qed.

Lemma drive_second p x y z : between x y z -> drive p x y (Rabs (x - p) + Rabs (z - x)) = z.
Proof. unfold between, drive, toward. piecewise. Qed.

Lemma drive_waits p x y d : Rabs (x - p) + Rabs (y - x) <= d -> drive p x y d = y.
Proof. unfold drive, toward. piecewise. Qed.

Lemma drive_start p x y : drive p x y 0 = p.
Proof. unfold drive, toward. piecewise. Qed.

Lemma drive_slow p x y d d' : 0 <= d <= d' -> slow (drive p x y) d d'.
Proof.
  intros. unfold slow, drive. set (leg := Rabs (x - p)).
  assert (Hleg : 0 <= leg /\ (leg = x - p \/ leg = p - x)) by (unfold leg; piecewise). clearbody leg.
  repeat destruct (decide _); try lra;
    repeat match goal with |- context [toward ?p ?x ?d] =>
      destruct (toward_cases p x d ltac:(lra)) as [[? ->]|[[? ->]|[? ->]]] end; lra.
Qed.
