(** The lower bound: one family of instances approaches each of the three terms of the ratio. *)

From Reroute Require Export Steering UpperBound.

Definition exceeds β X := exists rs o C, instance rs /\ route o /\ costs o rs C /\ 0 < C /\
  forall ties s, reroute β ties rs s -> exists A, costs s rs A /\ X * C < A.

(** The offline route of all three families: left to −a, then right, and back over z at time K − z. *)
Definition zigzag a K t := Rmin (Rabs (t - a) - a) (K - t).

Lemma zigzag_route a K : 0 <= a -> 0 <= K -> route (zigzag a K).
Proof. intros. apply route_intro; intros; unfold slow, zigzag; piecewise. Qed.

(** A request, a time at which the offline route visits it, and a time before which Reroute does not. *)
Record row := Row { asked :> request; offline : R; online : R }.

Lemma exceeds_by β X rows o : valid β -> 0 <= X -> route o ->
  let rs := map asked rows in instance rs -> time_scale rs 1 ->
  (forall r : row, In r rows -> visits o r (offline r)) ->
  (forall ties s, reroute β ties rs s -> forall (r : row) t, In r rows -> visits s r t -> online r <= t) ->
  X * sum rows (fun r => weight r * offline r) < sum rows (fun r => weight r * online r) -> exceeds β X.
Proof.
  intros Hβ HX Ho rs Hrs Hf Hoffline Honline Hsum.
  assert (Hin : forall r, In r rows -> In (asked r) rs) by (intros; apply in_map; auto).
  destruct (completion_times o rs Ho) as [O HO]; [intros ? (r & <- & ?)%in_map_iff; eauto|].
  set (C := sum rs (fun r => weight r * O r)). assert (HC : costs o rs C) by (exists O; auto).
  exists rs, o, C. do 3 (split; [assumption|]). split.
  - destruct Hf as (_ & _ & r & Hr & E). destruct (Hrs r Hr) as [Hrelease ?].
    pose proof (visit_not_early o r _ Ho Hrelease (proj1 (HO r Hr))).
    apply Rlt_le_trans with (weight r * O r); [nra|]. apply (sum_member rs (fun r => weight r * O r)); auto.
    intros a Ha. destruct (Hrs a Ha), (HO a Ha) as [[? _] _]. nra.
  - intros ties s Hrun. destruct (proj2 (upper_bound_holds β ties rs s Hβ Hrs Hrun) o C Ho HC) as (cost & Hcost & _).
    exists cost. split; auto. destruct Hcost as (A & HA & ->). unfold C, rs. rewrite !sum_map.
    eapply Rle_lt_trans; [apply Rmult_le_compat_l; [auto|] | eapply Rlt_le_trans; [exact Hsum|]];
      apply sum_le; intros r Hr; (apply Rmult_le_compat_l; [apply Rlt_le, Hrs; auto|]).
    + apply HO; auto.
    + eapply Honline; eauto. apply HA; auto.
Qed.

Ltac each_of H := simpl in H; repeat destruct H as [<-|H]; try contradiction; simpl in *.

(** * Two families of three requests *)

Section LightFirst.
  Variables (e : R) (r1 r2 : request).
  Hypotheses (H1 : 1 < earliest r1) (H2 : 1 < earliest r2).
  Let rs := [Request 1 0 e; r1; r2].

  Lemma light_sets_scale : time_scale rs 1.
  Proof.
    assert (earliest (Request 1 0 e) = 1) by (unfold earliest; simpl; piecewise).
    split; [lra|]. split; [intros r Hr _; each_of Hr; lra | exists (Request 1 0 e); simpl; auto].
  Qed.

  Lemma light_goes_first β ties s : instance rs -> reroute β ties rs s ->
    phase β ties rs s (α * 1) /\ stays s (α * 1) 1 /\ ~ pending s (α * 1) (Request 1 0 e).
  Proof.
    intros Hrs Hrun. pose proof (stays_at_first _ _ _ _ Hrun light_sets_scale) as Hstays. pose proof α_range.
    pose proof (proj2 Hrun 1 0%nat light_sets_scale) as Hfirst.
    pose proof (proj2 Hrun 1 1%nat light_sets_scale) as Hsecond.
    simpl in Hfirst, Hsecond. rewrite Rmult_1_l in Hfirst, Hsecond.
    destruct (outward rs s 1 0 Hstays β ties Hfirst) as [Hout _]; try lra.
    - apply takes_all with 0; auto; [lra | unfold walk; piecewise | |].
      + right. exists (Request 1 0 e). split; [left; auto|]. split; auto.
        apply (still_pending _ _ _ Hstays); simpl; lra.
      + intros r Hr [? _] ?. each_of Hr; unfold earliest in *; piecewise.
    - do 2 (split; [assumption|]). apply not_pending with (α * 1); [split; [simpl; lra | apply Hout] | lra].
  Qed.
End LightFirst.

Lemma small_weight X Y : 0 <= X < Y -> Y <= 6 ->
  exists e, 0 < e <= 0.01 /\ forall C, C <= 1 + 20 * e -> X * C < Y - e.
Proof. intros. exists ((Y - X) / 600). split; [lra|]. intros. nra. Qed.

Lemma far_family β X : valid β -> 0 <= X < 3 * α - 1 - 3 * m β -> exceeds β X.
Proof.
  intros Hβ HX. pose proof (m_range β Hβ). pose proof α_range.
  destruct (small_weight _ _ HX) as (e & He & Hsmall); [lra|].
  set (far := Request (α - 2 * m β) 2 e). set (heavy := Request (- m β) (1 + e) 1).
  assert (1 < earliest far /\ 1 < earliest heavy) as [Hfar Hheavy] by (unfold earliest; simpl; piecewise).
  assert (Hrs : instance [Request 1 0 e; far; heavy]) by (intros r Hr; each_of Hr; lra).
  apply exceeds_by with (o := zigzag ((1 + e + m β) / 2) 8)
    (rows := [Row (Request 1 0 e) 7 0; Row far (8 - position far) 0; Row heavy (1 + e) (3 * α - 1 - 3 * m β)]);
    auto; [lra | apply zigzag_route; lra | apply light_sets_scale; auto | | |].
  - intros r Hr. each_of Hr; unfold visits, zigzag; simpl; piecewise.
  - intros ties s Hrun r t Hr [? E]. each_of Hr; try lra.
    destruct (light_goes_first e far heavy Hfar Hheavy β ties s Hrs Hrun) as (Hphase & Hstays & Hdone).
    enough ((3 * α - 1 - 4 * m β) * 1 - s t <= t) by lra.
    eapply far_end_first; eauto; try lra; [exists heavy | exists far | intros r Hr ?; each_of Hr; lra];
      (split; [simpl; auto | split; [apply (still_pending _ _ _ Hstays)|]; simpl; lra]).
  - simpl. eapply Rlt_le_trans; [apply Hsmall; nra | lra].
Qed.

Lemma near_family β X : valid β -> 0 <= X < α + 2 + 2 * m β -> exceeds β X.
Proof.
  intros Hβ HX. pose proof (m_range β Hβ). pose proof α_range. pose proof α_square.
  destruct (small_weight _ _ HX) as (e & He & Hsmall); [lra|].
  set (near := Request (e - m β) 2 e). set (heavy := Request (1 + e) 0 1).
  assert (1 < earliest near /\ 1 < earliest heavy) as [Hnear Hheavy] by (unfold earliest; simpl; piecewise).
  assert (Hrs : instance [Request 1 0 e; near; heavy]) by (intros r Hr; each_of Hr; lra).
  apply exceeds_by with (o := zigzag 0 8)
    (rows := [Row (Request 1 0 e) 1 0; Row near (8 - position near) 0; Row heavy (1 + e) (α + 2 + 2 * m β - e)]);
    auto; [lra | apply zigzag_route; lra | apply light_sets_scale; auto | | |].
  - intros r Hr. each_of Hr; unfold visits, zigzag; simpl; piecewise.
  - intros ties s Hrun r t Hr [? E]. each_of Hr; try lra.
    destruct (light_goes_first e near heavy Hnear Hheavy β ties s Hrs Hrun) as (Hphase & Hstays & Hdone).
    clear Hnear Hheavy. assert (Hdrives : drives s (α * 1) 1 (e - m β) (1 + e)).
    { eapply steered with (b := e - m β) (u := 1 + e); eauto.
      - apply takes_all with 1; auto;
          [lra | unfold walk; piecewise | right; exists near | right; exists heavy | intros r Hr ? _; each_of Hr; lra];
          (split; [simpl; auto | split; [apply (still_pending _ _ _ Hstays)|]; simpl; lra]).
      - unfold stops. rewrite !if_false; [auto | rewrite threshold_eq; piecewise | lra]. }
    pose proof (reached _ _ _ Hstays _ _ t Hdrives ltac:(lra)). unfold between in *. piecewise.
  - simpl. eapply Rlt_le_trans; [apply Hsmall; nra | lra].
Qed.

(** * The chain: blockers at 1, α, …, αⁿ keep a slightly lighter victim at −1 waiting *)

Section Chain.
  Variables (β e : R) (n : nat).
  Let U := α ^ n.
  Hypotheses (Hβ : valid β) (HU : 8 <= U) (He : e * U = 1).

  Let passed_over := Request (-1) 0 (1 - e).
  Let near := Request (- (m β * U)) (α * U) e.
  Let far := Request (α * U - 2 * (m β * U)) (α * U) e.
  Let link j := Request (α ^ j) (α ^ j) 1.
  Definition chain :=
    Row passed_over 1 ((3 * α - 1 - 4 * m β) * U) :: Row near (8 * U - position near) 0 ::
    Row far (8 * U - position far) 0 :: map (fun j => Row (link j) (α ^ j + 2) (α * α ^ j - 1)) (seq 0 (S n)).
  Let rs := map asked chain.

  Lemma chain_numbers : 0 < e <= 1 / 8 /\ 1 < m β * U < 0.48 * U /\ 2.414 * U < α * U < 2.415 * U.
  Proof. pose proof (m_times β U Hβ ltac:(lra)). destruct (α_times U) as [? _]; [lra|]. split; [nra | lra]. Qed.

  Lemma power_monotone j k : (j <= k)%nat -> α ^ j <= α ^ k.
  Proof. intros H%(start_monotone 1); lra. Qed.

  Lemma in_chain r : In r rs -> r = passed_over \/ r = near \/ r = far \/ exists j, (j <= n)%nat /\ r = link j.
  Proof.
    intros (a & <- & [<-|[<-|[<-|(j & <- & Hj%in_seq)%in_map_iff]]])%in_map_iff; auto.
    do 3 right. exists j. split; [lia | auto].
  Qed.

  Lemma link_in_chain j : (j <= n)%nat -> In (link j) rs.
  Proof. intros. do 3 right. rewrite map_map. apply (in_map link), in_seq. lia. Qed.

  Lemma chain_instance : instance rs.
  Proof.
    pose proof chain_numbers. intros r [->|[->|[->|(j & _ & ->)]]]%in_chain; simpl; try pose proof (α_power j); lra.
  Qed.

  Lemma chain_scale : time_scale rs 1.
  Proof.
    pose proof chain_numbers. split; [lra|]. split.
    - intros r [->|[->|[->|(j & _ & ->)]]]%in_chain _; unfold earliest; simpl; try pose proof (α_power j); piecewise.
    - exists passed_over. split; [left; auto | unfold earliest; simpl; piecewise].
  Qed.

  Lemma link_is_heaviest s k p : (k <= n)%nat -> stays s (α ^ k) p -> p < α ^ k ->
    (forall j, (j < k)%nat -> ~ pending s (α ^ k) (link j)) -> only_heaviest rs s (α ^ k) 0 (α ^ k).
  Proof.
    intros Hk Hstays Hp Hdone. pose proof chain_numbers. pose proof (α_power k).
    assert (α ^ k <= U) by apply power_monotone, Hk.
    assert (Hlink : pending s (α ^ k) (link k)) by (apply (still_pending _ _ _ Hstays); simpl; lra).
    assert (Hothers : forall r, In r (tl rs) -> pending s (α ^ k) r -> position r = α ^ k).
    { intros ? (a & <- & [<-|[<-|(j & <- & _)%in_map_iff]])%(in_map_iff asked (tl chain)) Hr;
        pose proof (proj1 Hr); simpl in *; try lra.
      destruct (le_lt_dec k j) as [?%power_monotone|Hj]; [lra | destruct (Hdone j Hj Hr)]. }
    assert (Hends : forall z, is_end rs s (α ^ k) z -> z = 0 \/ z = -1 \/ z = α ^ k).
    { intros z [|(r & [<-|?] & ? & <-)]%(is_end_iff _ _ _ _ Hstays); auto. }
    split.
    - unfold candidate. rewrite !(is_end_iff _ _ _ _ Hstays). repeat split; auto; try (unfold walk; piecewise).
      right. exists (link k). auto using link_in_chain.
    - intros b u (? & ?%Hends & ?%Hends & Hwalk).
      assert (b = 0 /\ u = α ^ k \/ u = 0) as [| ->] by (unfold walk in Hwalk; piecewise); [auto | right].
      unfold load. rewrite (not_mirrored _ _ _ Hstays). apply Rlt_le_trans with 1.
      + change rs with (passed_over :: tl rs). rewrite sum_cons, sum_zero; [destruct (decide _); simpl; lra|].
        intros r Hr. apply if_false. intros [?%(Hothers r Hr) ?]. lra.
      + eapply Rle_trans; [|apply sum_member with (a := link k); auto using link_in_chain].
        * cbv beta. rewrite if_true; [|split; auto]; simpl; lra.
        * intros r [_ ?]%chain_instance. destruct (decide _); lra.
  Qed.

  Variables (ties : R -> R -> R -> R -> Prop) (s : R -> R).
  Hypothesis Hrun : reroute β ties rs s.

  Lemma chain_phase k : phase β ties rs s (α ^ k).
  Proof. rewrite <- (Rmult_1_l (α ^ k)). apply Hrun, chain_scale. Qed.

  Lemma links_in_turn k : (k <= S n)%nat -> stays s (α ^ k) (match k with O => 0 | S j => α ^ j end) /\
    forall j, (j < k)%nat -> s (α ^ S j) = α ^ j /\ forall t, s t = α ^ j -> α * α ^ j - 1 <= t.
  Proof.
    induction k as [|k IH]; intros Hk; [split; [exact (stays_at_first _ _ _ _ Hrun chain_scale) | lia]|].
    destruct IH as [Hstays Hearlier]; [lia|]. set (p := match k with O => 0 | S j => α ^ j end) in *.
    pose proof (α_power k). destruct (α_times (α ^ k)) as [? _]; [lra|].
    assert (α * α ^ k - 1 <= 2 * α ^ k + p <= α * α ^ k).
    { unfold p. destruct k; simpl in *; [|pose proof (α_power k); destruct (α_times (α ^ k))]; lra. }
    destruct (outward rs s _ _ Hstays β ties (chain_phase k)) as [Hout Hlate]; try lra.
    - apply link_is_heaviest with p; auto; [lia | lra|]. intros j Hj.
      apply not_pending with (α ^ S j); [split; [apply (power_monotone j (S j)); lia | apply Hearlier, Hj]|].
      apply power_monotone, Hj.
    - split; [exact Hout|]. intros j Hj. destruct (Nat.eq_dec j k) as [->|]; [|apply Hearlier; lia].
      split; [apply Hout | intros t ?%Hlate; lra].
  Qed.

  Lemma chain_online (r : row) t : In r chain -> visits s r t -> online r <= t.
  Proof.
    pose proof chain_numbers. destruct (links_in_turn (S n) (le_n _)) as [Hstays Hlinks].
    intros [<-|[<-|[<-|(j & <- & Hj%in_seq)%in_map_iff]]] [? E]; simpl in *; try lra; [|apply Hlinks; auto; lia].
    fold U in Hstays. enough ((3 * α - 1 - 4 * m β) * U - s t <= t) by lra.
    apply (far_end_first β ties rs s U Hβ chain_instance ltac:(lra) (chain_phase (S n)) Hstays); [| | |lra].
    1: exists near. 2: exists far.
    1-2: split; [simpl; auto | split; [apply (still_pending _ _ _ Hstays)|]; simpl; lra].
    intros r [->|[->|[->|(j & Hj & ->)]]]%in_chain _; simpl; try lra.
    pose proof (α_power j). apply power_monotone in Hj. fold U in Hj. lra.
  Qed.
End Chain.

Lemma geometric_sums n : exists G, (α - 1) * G = α * α ^ n - 1 /\
  sum (seq 0 (S n)) (fun j => 1 * (α ^ j + 2)) = G + 2 * INR n + 2 /\
  sum (seq 0 (S n)) (fun j => 1 * (α * α ^ j - 1)) = α * G - INR n - 1.
Proof.
  induction n as [|n (G & ? & ? & ?)]; [exists 1; simpl; lra|].
  exists (G + α ^ S n). rewrite !(sum_next (S n)), S_INR. change (α ^ S n) with (α * α ^ n). lra.
Qed.

Lemma chain_family β X : valid β -> 0 <= X < α + (3 - α) * (3 * α - 1 - 4 * m β) -> exceeds β X.
Proof.
  intros Hβ HX. pose proof α_range as Hα. set (h := 3 * α - 1 - 4 * m β) in *.
  assert (Hh : 0 <= h <= 5.7) by (pose proof (m_range β Hβ); unfold h; lra).
  assert (HX6 : X <= 6) by nra. set (gap := α + (3 - α) * h - X). assert (Hgap : 0 < gap) by (unfold gap; lra).
  destruct (large_nat (Rmax 4 (100 / gap))) as [n Hn]. pose proof (α_power_quadratic n) as Hpower.
  assert (4 <= INR n /\ 100 <= gap * INR n) as [Hn4 Hlarge].
  { assert (4 <= INR n /\ 100 / gap <= INR n) by piecewise. assert (100 / gap * gap = 100) by (field; lra). nra. }
  clear Hn. assert (HU : 8 <= α ^ n) by (clear - Hn4 Hpower; nra).
  assert (exists e, e * α ^ n = 1) as [e He] by (exists (/ α ^ n); field; lra).
  pose proof (chain_numbers β e n Hβ HU He) as Hnumbers.
  apply exceeds_by with (o := zigzag 1 (8 * α ^ n)) (rows := chain β e n);
    eauto using chain_instance, chain_scale, chain_online; [lra | apply zigzag_route; lra | |].
  - clear - Hnumbers HU. intros r [<-|[<-|[<-|(j & <- & Hj%in_seq)%in_map_iff]]]; unfold visits, zigzag; simpl;
      try (pose proof (α_power j); pose proof (power_monotone j n ltac:(lia))); piecewise.
  - destruct (geometric_sums n) as (G & HG & Hoffline & Honline).
    unfold chain. rewrite !sum_cons, !sum_map. cbn [asked offline online weight position]. rewrite Hoffline, Honline.
    fold h. clear Hoffline Honline.
    assert (HGU : α ^ n = (3 - α) * G + (α - 2)).
    { replace ((3 - α) * G) with ((α - 2) * ((α - 1) * G)) by ring [α_square]. rewrite HG. ring [α_square]. }
    assert (α ^ n <= G) by (clear - HG HU Hα; nra).
    assert (Hwins : 50 * INR n + 50 <= gap * G).
    { apply Rle_trans with (gap * ((INR n * INR n + INR n) / 2));
        [clear - Hlarge Hn4; nra | apply Rmult_le_compat_l; lra]. }
    assert (h * ((3 - α) * G) <= h * α ^ n) by (apply Rmult_le_compat_l; lra).
    assert (e * (h * α ^ n) = h) by ring [He].
    apply Rle_lt_trans with (X * (G + 2 * INR n + 20)).
    + apply Rmult_le_compat_l; [lra|]. clear - Hnumbers He. nra.
    + assert (X * INR n <= 6 * INR n) by (apply Rmult_le_compat_r; lra). unfold gap in Hwins. lra.
Qed.

Theorem lower_bound_holds : lower_bound.
Proof.
  intros β ε Hβ Hε. set (X := Rmax 0 (ratio β - ε)). pose proof (ratio_large β).
  assert (0 <= X < ratio β /\ ratio β - ε <= X) as [[? HX] ?] by (unfold X; piecewise). clearbody X.
  assert (exceeds β X) as (rs & o & C & ? & ? & ? & ? & Hexceeds).
  { rewrite ratio_eq in HX. unfold Rmax in HX. repeat split_if; auto using far_family, near_family, chain_family. }
  exists rs, o, C. do 4 (split; [assumption|]). intros ties s (A & ? & ?)%Hexceeds. exists A. split; [auto | nra].
Qed.
