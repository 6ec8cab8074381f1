(** A test of claimed completion times, proved sound against the definition of Reroute in Statement.v.
    product_runs.py puts the product's completion times to it. *)

From Reroute Require Export Surds Runs.

(** A request and its claimed completion time. *)
Record claim := Claim { place : surd; from : surd; mass : surd; served : surd }.
Definition request_of r := Request (value (place r)) (value (from r)) (value (mass r)).

Definition completions_agree β claims := let rs := map request_of claims in
  2 / α <= value β <= 1 /\ instance rs /\ forall s, reroute (value β) product_ties rs s ->
  forall r, In r claims -> completes s (request_of r) (value (served r)).

(** * The test *)

Section Test.
  Local Open Scope surd_scope.
  Variables (β : surd) (claims : list claim).
  Notation zero := (whole 0).

  Definition earliest' r := larger (size (place r)) (from r).
  Definition walk' b u := whole 2 * smaller (- b) u + larger (- b) u.
  Definition toward' p x d := larger (p - d) (smaller (p + d) x).
  Definition drive' p x y d := if d <=? size (x - p) then toward' p x d else toward' x y (d - size (x - p)).
  Definition stops' T p b u :=
    let (x, y) := if u <=? - b then (u, b) else (b, u) in
    let c := β * (alpha * alpha) - whole 2 * alpha in
    if (x <? zero) && ((alpha - c) * T * (alpha - whole 2) <=? p + whole 3 * size x) then (y, x) else (x, y).

  Section Choice.
    Variables T side : surd.
    Definition pending' r := (from r <=? T) && (T <? served r).
    Definition ends := zero :: map (fun r => side * place r) (filter pending' claims).
    Definition load' b u := fold_right (fun r rest =>
      if pending' r && ((b <=? side * place r) && (side * place r <=? u)) then mass r + rest else rest) zero claims.
    Definition candidates := map (fun '(b, u) => (b, u, load' b u))
      (filter (fun '(b, u) => (b <=? zero) && (zero <=? u) && (walk' b u <=? T)) (list_prod ends ends)).
    Definition beats '(b, u, w) '(b', u', w') :=
      (w' <? w) || (w' =? w) && ((walk' b u <? walk' b' u') || (walk' b u =? walk' b' u') && (u' <=? u)).
    Definition chosen' := let all := candidates in find (fun i => forallb (beats i) all) all.
  End Choice.

  (** On a drive from T to T', r is visited at its claimed time if that lies in between, and not before it. *)
  Definition drive_confirms T T' side p x y r :=
    let z := side * place r in
    let visit t := (T <=? t) && (t <=? T') && (from r <=? t) && (drive' p x y (t - T) =? z) in
    ((served r <? T) || (T' <? served r) || visit (served r)) &&
    forallb (fun t => implb (visit t) (served r <=? t))
      [T + size (z - p); T + (size (x - p) + size (z - x)); larger (from r) (T + (size (x - p) + size (y - x)))].

  Fixpoint phases_confirm (phases : nat) T here :=
    if forallb (fun r => served r <=? T) claims then true else
    let side := if here <? zero then whole (-1) else whole 1 in
    match phases, chosen' T side with
    | S phases, Some (b, u, _) =>
      let p := side * here in let (x, y) := stops' T p b u in
      forallb (drive_confirms T (alpha * T) side p x y) claims &&
      phases_confirm phases (alpha * T) (side * drive' p x y (alpha * T - T))
    | _, _ => false
    end.

  Definition is_scale f := (zero <? f) && forallb (fun r => (earliest' r <=? zero) || (f <=? earliest' r)) claims.

  Definition confirms phases :=
    (whole 2 * (alpha - whole 2) <=? β) && (β <=? whole 1) &&
    forallb (fun r => (zero <=? from r) && (zero <? mass r) && (zero <=? served r)) claims &&
    match find is_scale (map earliest' claims) with
    | Some f => forallb (drive_confirms zero f (whole 1) zero zero zero) claims && phases_confirm phases f zero
    | None => false
    end.
End Test.

(** * Its soundness *)

Ltac values := autorewrite with values in *.

Lemma value_earliest r : value (earliest' r) = earliest (request_of r).
Proof. unfold earliest'. values. auto. Qed.

Lemma value_walk b u : value (walk' b u) = walk (value b) (value u).
Proof. unfold walk'. values. auto. Qed.

Lemma value_drive p x y d : value (drive' p x y d) = drive (value p) (value x) (value y) (value d).
Proof.
  unfold drive, drive', toward'. rewrite (if_decide (d <=? size (x - p))%S) by (values; tauto).
  destruct (at_most _ _); values; auto.
Qed.

Global Hint Rewrite value_earliest value_walk value_drive : values.

Lemma value_stops β T p b u x y : stops' β T p b u = (x, y) ->
  stops (value β) (value T) (value p) (value b) (value u) = (value x, value y).
Proof.
  unfold stops, stops', c, Rdiv. rewrite α_inverse, (if_decide (u <=? - b)%S) by (values; tauto).
  destruct (u <=? - b)%S; intros E; match type of E with (if ?test then _ else _) = _ =>
    rewrite (if_decide test) by (values; lra); destruct test; congruence end.
Qed.

Lemma walk_injective b b' u : b <= 0 <= u -> b' <= 0 -> walk b u = walk b' u -> b = b'.
Proof. unfold walk. piecewise. Qed.

Section Soundness.
  Variables (β : surd) (claims : list claim) (s : R -> R).
  Let rs := map request_of claims.

  (** The claims are right as far as the given times go. *)
  Definition right_within (times : R -> Prop) := forall r, In r claims ->
    (times (value (served r)) -> visits s (request_of r) (value (served r))) /\
    forall t, times t -> visits s (request_of r) t -> value (served r) <= t.

  Lemma drive_confirms_sound T T' side p x y : value side = 1 \/ value side = -1 ->
    (forall t, value T <= t <= value T' -> s t = value side * drive (value p) (value x) (value y) (t - value T)) ->
    forallb (drive_confirms T T' side p x y) claims = true ->
    right_within (fun t => t < value T) -> right_within (fun t => t <= value T').
  Proof.
    intros Hside Hs Htest Hbefore r Hr. destruct (Hbefore r Hr) as [Hvisited Hfirst].
    rewrite forallb_forall in Htest. specialize (Htest r Hr). unfold drive_confirms in Htest. cbn [forallb] in Htest.
    rewrite !andb_true_iff, !implb_true_iff in Htest. values. destruct Htest as (Hserved & H1 & H2 & H3 & _). split.
    - intros ?. destruct Hserved as [[|]|([[? ?] ?] & ?)]; [auto | lra |]. split; [auto|].
      rewrite Hs by lra. simpl. destruct Hside as [E|E]; rewrite E in *; lra.
    - clear Hserved. intros t ? Hvisit. destruct (Rlt_le_dec t (value T)); [auto|].
      destruct Hvisit as [Hrelease Hz]. simpl in Hrelease, Hz. rewrite Hs in Hz by lra.
      assert (E : value side * value (place r) = drive (value p) (value x) (value y) (t - value T))
        by (destruct Hside as [E|E]; rewrite E in *; lra).
      rewrite E in *. clear Hside Hz E.
      destruct (drive_cases (value p) (value x) (value y) (t - value T)) as [[_ E]|[[_ E]|[E ?]]]; [lra | | |].
      + clear H2 H3. rewrite <- E, Rplus_minus in H1. lra.
      + clear H1 H3. rewrite <- E, Rplus_minus in H2. lra.
      + clear H1 H2. rewrite E, drive_waits in H3 by (clear H3; piecewise). piecewise.
  Qed.

  Section Choice.
    Variables T mirror : surd.
    Hypotheses (Hright : right_within (fun t => t <= value T)) (Hside : side s (value T) = value mirror).

    Lemma pending_sound r : In r claims -> pending' T r = true <-> pending s (value T) (request_of r).
    Proof.
      intros [Hvisited Hfirst]%Hright. unfold pending'. values. split; intros [? Hlate]; split; auto.
      - intros t Hv. specialize (fun H => Hfirst t H Hv). lra.
      - specialize (fun H => Hlate _ (Hvisited H)). lra.
    Qed.

    Lemma ends_sound z : is_end rs s (value T) z <-> exists e, In e (ends claims T mirror) /\ z = value e.
    Proof.
      unfold is_end. rewrite Hside. split.
      - intros [->|(? & (r & <- & Hr)%in_map_iff & ?%(pending_sound r Hr) & <-)].
        + exists (whole 0). values. split; [left|]; auto.
        + exists (mirror * place r)%S. values. split; auto. right. apply in_map_iff. exists r. rewrite filter_In. auto.
      - intros (? & [<-|(r & <- & [Hr ?%(pending_sound r Hr)]%filter_In)%in_map_iff] & ->); values; auto.
        right. exists (request_of r). split; [apply in_map|]; auto.
    Qed.

    Lemma load_sound b u : load rs s (value T) (value b) (value u) = value (load' claims T mirror b u).
    Proof.
      unfold load, load', rs. rewrite sum_map, Hside. generalize pending_sound. generalize claims as l.
      induction l as [|r l IH]; intros Hl; cbn [sum fold_right]; [values; auto|].
      match goal with |- _ = value (if ?test then _ else _) =>
        rewrite (if_decide test) by (rewrite <- Hl by (left; auto); values; tauto); destruct test end;
        values; rewrite <- IH by auto using in_cons; unfold sum; simpl; lra.
    Qed.

    Lemma candidates_sound b u w : In (b, u, w) (candidates claims T mirror) ->
      candidate rs s (value T) (value b) (value u) /\ load rs s (value T) (value b) (value u) = value w.
    Proof.
      intros ([? ?] & [= -> -> <-] & [[? ?]%in_prod_iff ?]%filter_In)%in_map_iff. split; [|apply load_sound].
      unfold candidate. rewrite !ends_sound. values. intuition eauto.
    Qed.

    Lemma chosen_sound b u w b0 u0 : chosen' claims T mirror = Some (b, u, w) ->
      chosen product_ties rs s (value T) b0 u0 -> b0 = value b /\ u0 = value u.
    Proof.
      intros [[Hc Hw]%candidates_sound Hbeats]%find_some [(? & Hb%ends_sound & Hu%ends_sound & ?) Hbest].
      destruct Hb as (b' & ? & ->), Hu as (u' & ? & ->). specialize (Hbest _ _ Hc). destruct Hc as [? _].
      assert (Hwins : beats (b, u, w) (b', u', load' claims T mirror b' u') = true).
      { rewrite forallb_forall in Hbeats. apply Hbeats, in_map_iff. exists (b', u'). split; auto.
        apply filter_In. split; [apply in_prod; auto | values; tauto]. }
      clear Hbeats. unfold beats, product_ties in *. values. rewrite <- load_sound in Hwins.
      assert (E : value u' = value u) by lra. split; auto. rewrite E in *. apply walk_injective with (value u); lra.
    Qed.
  End Choice.

  Lemma phases_confirm_sound f : (forall k, phase (value β) product_ties rs s (f * α ^ k)) -> 0 < f ->
    forall phases k T here, value T = f * α ^ k -> s (value T) = value here -> right_within (fun t => t <= value T) ->
    phases_confirm β claims phases T here = true ->
    forall r, In r claims -> completes s (request_of r) (value (served r)).
  Proof.
    intros Hphase Hf. induction phases as [|phases IH]; intros k T here HT Hhere Hright; cbn [phases_confirm];
      destruct (forallb (fun r => at_most (served r) T) claims) eqn:Hdone; try discriminate.
    1-2: intros _ r Hr; rewrite forallb_forall in Hdone; specialize (Hdone r Hr); values;
      destruct (Hright r Hr) as [? Hfirst]; split; [auto | intros t Hv; specialize (fun H => Hfirst t H Hv); lra].
    clear Hdone. set (mirror := if (here <? whole 0)%S then whole (-1) else whole 1).
    assert (Hside : side s (value T) = value mirror).
    { unfold side, mirror. rewrite Hhere, (if_decide (here <? whole 0)%S) by (values; tauto).
      destruct (negb _); values; auto. }
    clearbody mirror. destruct (chosen' _ _ _) as [[[b u] w]|] eqn:Hchosen; [|discriminate].
    destruct (stops' _ _ _ _ _) as [x y] eqn:Hstops. apply value_stops in Hstops. intros [Hdrive Hrest]%andb_true_iff.
    specialize (Hphase k). pose proof (start_positive f k Hf) as Hpositive. rewrite <- HT in Hphase, Hpositive.
    destruct (α_times _ Hpositive) as [? _], Hphase as (b0 & u0 & x0 & y0 & Hc & E & Hs).
    destruct (chosen_sound _ _ Hright Hside _ _ _ _ _ Hchosen Hc) as [-> ->].
    rewrite Hside, Hhere, <- value_mul in E, Hs. rewrite Hstops in E. injection E as <- <-.
    refine (IH (S k) _ _ _ _ _ Hrest).
    - values. rewrite start_next, HT. auto.
    - values. apply Hs. lra.
    - refine (drive_confirms_sound _ _ _ _ _ _ _ _ Hdrive _).
      + pose proof (side_cases s (value T)). lra.
      + intros t Ht. apply Hs. values. auto.
      + intros r [Hvisited Hfirst]%Hright. split; auto using Rlt_le.
  Qed.
End Soundness.

Theorem confirmed phases β claims : confirms β claims phases = true -> completions_agree β claims.
Proof.
  unfold confirms. destruct (find _ _) as [f|] eqn:Hfind; [|rewrite andb_false_r; discriminate].
  rewrite !andb_true_iff, forallb_forall. intros [[Hβ Hclaims] [Hwait Hphases]].
  assert (Hsigns : forall r, In r claims -> 0 <= value (from r) /\ 0 < value (mass r) /\ 0 <= value (served r))
    by (intros r ?%Hclaims; values; tauto). clear Hclaims.
  assert (Hf : time_scale (map request_of claims) (value f)).
  { apply find_some in Hfind as [(r & <- & ?)%in_map_iff [? Hleast]%andb_true_iff].
    rewrite forallb_forall in Hleast. split; [values; auto|]. split.
    - intros ? (a & <- & ?%Hleast)%in_map_iff. clear Hleast. values. lra.
    - exists (request_of r). rewrite value_earliest. auto using in_map. }
  split; [unfold Rdiv; rewrite α_inverse; values; auto|]. split; [intros ? (r & <- & ?%Hsigns)%in_map_iff; tauto|].
  intros s Hrun. pose proof (fun t => run_waits _ _ _ _ Hrun _ t Hf) as Hzero.
  refine (phases_confirm_sound _ _ _ _ (fun k => proj2 Hrun _ k Hf) (proj1 Hf) _ 0%nat _ _ _ _ _ Hphases).
  - simpl. lra.
  - values. apply Hzero. lra.
  - refine (drive_confirms_sound _ _ _ _ _ _ _ _ _ _ Hwait _); values; [auto | |].
    + intros t ?. rewrite Hzero, drive_waits; piecewise.
    + intros r ?%Hsigns. split; [|intros t ? [? _]; simpl in *]; lra.
Qed.
