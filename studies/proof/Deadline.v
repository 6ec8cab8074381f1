(** The deadline U·g(d/U) of a phase that starts at αU, and Lemma A: Reroute's drive meets it. *)

From Reroute Require Export Routes.

Definition deadline β U d :=
  Rmax (Rmin (3 * (α * U) - U - 4 * (m β * U) + d) (3 * (α * U) - U - 3 * (m β * U)))
       (Rmin (α * U + U + 2 * (m β * U) + d) (2 * (α * U) + U)).

Lemma deadline_slope β U d d' δ : 0 <= δ -> d <= d' + δ -> deadline β U d <= deadline β U d' + δ.
Proof. unfold deadline. piecewise. Qed.

Lemma deadline_in_phase β U d : valid β -> 0 < U -> deadline β U d <= α * (α * U).
Proof. intros Hβ HU. pose proof (m_times β U Hβ HU). destruct (α_times U HU) as [_ ->]. unfold deadline. piecewise. Qed.

Lemma meets_deadline β U d t :
  t <= 3 * (α * U) - U - 4 * (m β * U) + d /\ t <= 3 * (α * U) - U - 3 * (m β * U) \/
  t <= α * U + U + 2 * (m β * U) + d /\ t <= 2 * (α * U) + U -> t <= deadline β U d.
Proof. unfold deadline. piecewise. Qed.

(** The near end u first; the near end b first; or the far end u first. *)
Lemma stops_cases β U p b u x y : b <= 0 <= u -> stops β (α * U) p b u = (x, y) ->
  u <= - b /\ x = u /\ y = b \/
  - b < u /\ (b = 0 \/ p - 3 * b < U + 3 * (m β * U)) /\ x = b /\ y = u \/
  - b < u /\ (b < 0 /\ U + 3 * (m β * U) <= p - 3 * b) /\ x = u /\ y = b.
Proof.
  intros ?. unfold stops. rewrite threshold_eq.
  destruct (decide (u <= - b)); destruct (decide _); intros [= <- <-]; piecewise.
Qed.

Lemma stops_are_ends β T p b u x y : stops β T p b u = (x, y) -> x = b /\ y = u \/ x = u /\ y = b.
Proof. unfold stops. destruct (decide (u <= - b)); destruct (decide _); intros [= <- <-]; auto. Qed.

Section LemmaA.
  Variables β U p b u x y : R.
  Hypotheses (Hβ : valid β) (HU : 0 < U) (Hp : 0 <= p <= U) (Hbu : b <= 0 <= u).
  Hypotheses (Hreach : walk b u <= α * U) (Hstops : stops β (α * U) p b u = (x, y)).

  Ltac by_stops :=
    pose proof (m_times β U Hβ HU); destruct (α_times U HU) as [? _];
    assert (2 * u - b <= α * U /\ u <= - b \/ u - 2 * b <= α * U /\ - b < u) as [[]|[]]
      by (unfold walk in Hreach; piecewise);
    destruct (stops_cases _ _ _ _ _ _ _ Hbu Hstops) as [(? & -> & ->)|[(? & ? & -> & ->)|(? & ? & -> & ->)]];
    clear Hstops Hreach; try lra.

  Lemma drive_in_time : Rabs (x - p) + Rabs (y - x) <= α * U + U /\ Rabs y <= α * U.
  Proof. by_stops; piecewise. Qed.

  Lemma drive_by_deadline z : Rmin p b <= z <= Rmax p u ->
    exists d, 0 <= d /\ drive p x y d = z /\ α * U + d <= deadline β U (Rabs z).
  Proof.
    intros Hz. assert (b <= z /\ (z <= p \/ z <= u)) by piecewise. clear Hz.
    destruct (decide (between p x z)) as [Hfirst|Hfirst].
    - exists (Rabs (z - p)). split; [apply Rabs_pos|]. split; [apply drive_first, Hfirst|].
      apply meets_deadline. unfold between in Hfirst. by_stops; piecewise.
    - exists (Rabs (x - p) + Rabs (z - x)). split; [piecewise|]. unfold between in Hfirst. split.
      + apply drive_second. unfold between. apply stops_are_ends in Hstops. lra.
      + apply meets_deadline. by_stops; piecewise.
  Qed.
End LemmaA.
