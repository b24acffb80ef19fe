(** The optimality equations of the long-run average, for any model, with room for a loss. *)
From Dmdp Require Export Gain Poisson.

Section Multichain.
  Context {p : timed} (Hp : valid_timed p).
  Notation m := (untimed p).
  Variable pi : state -> action.
  Hypothesis pi_chooses : forall s, In (pi s) (choices m s).

  (** No action leads to a greater gain, and none that keeps it yields over [up] more. *)
  Definition upper_equations g h up := 0 <= up /\ forall s a, offers m s a ->
    slope p s a g <= 0 /\ (slope p s a g = 0 -> yield p s a h <= g s + up).
  (** The policy keeps the gain, and yields at most [down] less. *)
  Definition lower_equations g h down := 0 <= down /\ forall s, is_state m s ->
    slope p s (pi s) g = 0 /\ g s - down <= yield p s (pi s) h.

  Let Hpi := follow_is_policy m pi pi_chooses.

  Lemma rival_at_most g h up tick sigma s eps : upper_equations g h up ->
    is_tick p tick -> is_policy m sigma -> is_state m s -> 0 < eps ->
    eventually (fun n => sign m * average p tick sigma s n <= g s + up + eps).
  Proof.
    intros [Hup H] Htick Hsigma. apply (gain_at_most Hp _ _ _ Htick Hsigma g h); [easy|].
    intros _ t a Ha%H _. exact Ha.
  Qed.

  Lemma policy_at_least g h down tick s eps : lower_equations g h down ->
    is_tick p tick -> is_state m s -> 0 < eps ->
    eventually (fun n => - sign m * average p tick (follow pi) s n <= -1 * g s + down + eps).
  Proof.
    intros [Hdown H] Htick.
    apply (gain_at_most Hp _ _ _ Htick Hpi (fun t => -1 * g t) (fun t => -1 * h t)); [easy|].
    intros past t a [Ht%H _] [<-|[]]. unfold yield, gain in Ht. cbn [fst]. rewrite !slope_scale. lra.
  Qed.

  (** The policy has a gain, and it is the same for every tick. *)
  Lemma gain_exists : exists g, forall tick s, is_tick p tick -> is_state m s ->
    Un_cv (average p tick (follow pi) s) (sign m * g s).
  Proof.
    destruct (gain_and_bias Hp pi pi_chooses) as (g & h & H). exists g. intros tick s Htick Hs.
    apply converges. intros eps Heps. eapply eventually_mono; [apply eventually_and|].
    - apply (gain_at_most Hp tick (sign m) _ Htick Hpi g h 0 s eps); [lra| |easy..].
      intros past t a [Ht%H _] [<-|[]]. unfold yield, gain in Ht. cbn [fst]. lra.
    - apply (policy_at_least g h 0 tick s eps); [|easy..]. split; [lra|]. intros t Ht%H. lra.
    - intros n Hn. cbv beta in Hn. apply Rabs_bounds. destruct (sign_cases m) as [E|E]; rewrite E in *; lra.
  Qed.

  Theorem multichain_within g h up down loss : upper_equations g h up -> lower_equations g h down ->
    up + down <= loss -> exists truth, forall s, is_state m s ->
    gain_within p loss (follow pi) s (sign m * truth s) /\ g s - down <= truth s <= g s + up.
  Proof.
    intros Hupper Hlower Hloss. destruct gain_exists as [truth Htruth]. exists truth. intros s Hs.
    assert (Hbetween : g s - down <= truth s <= g s + up).
    { destruct (tick_exists Hp) as [tick Htick]. specialize (Htruth tick s Htick Hs).
      pose proof (limit_at_most _ _ _ _ Htruth (fun eps => rival_at_most _ _ _ _ _ s eps Hupper Htick Hpi Hs)).
      pose proof (limit_at_most _ _ _ _ Htruth (fun eps => policy_at_least _ _ _ _ s eps Hlower Htick Hs)).
      pose proof (sign_twice m (truth s)). lra. }
    split; [|easy]. split; [exact Hpi|]. intros tick Htick. split; [now apply Htruth|].
    intros sigma eps Hsigma Heps.
    apply (eventually_mono _ _ (rival_at_most _ _ _ _ _ s eps Hupper Htick Hsigma Hs Heps)).
    intros n Hn. rewrite Rmult_minus_distr_l, sign_twice. lra.
  Qed.

  Theorem multichain_optimal g h s : optimality_equations p pi g h -> is_state m s ->
    gain_within p 0 (follow pi) s (g s).
  Proof.
    intros H Hs. set (g' t := sign m * g t). set (h' t := sign m * h t).
    assert (Hunits : forall t a, offers m t a -> 0 < tau p t a /\
      sign m * (move a g - g t) = tau p t a * slope p t a g' /\
      sign m * (Q2R (reward a) - tau p t a * g t + move a h - h t) = tau p t a * (yield p t a h' - g' t)).
    { intros t a Ha%(tau_positive Hp). unfold yield, slope, gain, g', h'. rewrite !move_scale.
      repeat split; [easy|field; lra..]. }
    destruct (multichain_within g' h' 0 0 0) as [truth Htruth]; [split; [lra|]..|lra|].
    - intros t a Ha. destruct (H t a Ha) as (_ & _ & Hrise & Hadvantage), (Hunits t a Ha) as (? & E & E').
      rewrite E in Hrise, Hadvantage. rewrite E' in Hadvantage. split; [nra|].
      intros Hlevel. rewrite Hlevel in Hadvantage. specialize (Hadvantage (Rmult_0_r _)). nra.
    - intros t Ht. assert (Ha : offers m t (pi t)) by easy.
      destruct (H t _ Ha) as (Hrise & Hadvantage & _), (Hunits t _ Ha) as (? & E & E').
      rewrite E in Hrise. rewrite E' in Hadvantage. nra.
    - destruct (Htruth s Hs) as [Hwithin Hequal]. replace (truth s) with (g' s) in Hwithin by lra.
      unfold g' in Hwithin. now rewrite sign_twice in Hwithin.
  Qed.
End Multichain.
Arguments upper_equations : clear implicits.
Arguments lower_equations : clear implicits.
