(** The equations of a stationary policy have a solution: a gain and a bias.

    With L the slope under the policy and r its rewards, they are L g = 0 and r + L h = g. The vectors
    r, L r, L² r, ... cannot be independent, so L^n (r + L h) = 0 for some n and h. And L² x = 0 gives
    L x = 0, or else the expectation of x would grow without bound. *)
From Dmdp Require Export Ticks.

(** In a falling chain of subspaces, some [v n] equals a member of the next on finitely many points. *)
Lemma chain_repeats {A} (V : nat -> (A -> R) -> Prop) (v : nat -> A -> R) :
  (forall n, V n (v n)) -> (forall n n' x, (n <= n')%nat -> V n' x -> V n x) ->
  (forall n c x y, V n x -> V n y -> V n (fun t => x t + c * y t)) ->
  forall l from, exists n w, (from <= n)%nat /\ V (S n) w /\ forall t, In t l -> w t = v n t.
Proof.
  intros Hv Hfalls Hlinear. induction l as [|t l IH]; intros from; [now exists from, (v (S from))|].
  destruct (IH from) as (n & w & Hn & Hw & Hagree), (IH (S n)) as (n' & w' & Hn' & Hw' & Hagree').
  destruct (Req_dec (w' t) (v n' t)) as [|Hdiffers].
  - exists n', w'. repeat split; [lia|easy|]. intros t' [<-|]; auto.
  - exists n, (fun t' => w t' + (v n t - w t) / (v n' t - w' t) * (v n' t' + -1 * w' t')).
    repeat split; [easy| |].
    + apply Hlinear, Hlinear; eauto.
    + intros t' [<-|Ht']; [field|rewrite (Hagree t'), (Hagree' t') by easy]; lra.
Qed.

Section Poisson.
  Context {p : timed} (Hp : valid_timed p).
  Notation m := (untimed p).
  Variable pi : state -> action.
  Hypothesis pi_chooses : forall s, In (pi s) (choices m s).

  Let L f s := slope p s (pi s) f.
  Let power n f := Nat.iter n L f.
  Let agree (f g : state -> R) := forall s, is_state m s -> f s = g s.

  Lemma L_ext f g : agree f g -> agree (L f) (L g).
  Proof. intros H s Hs. now apply (slope_ext Hp). Qed.

  Lemma power_linear n c x y : agree (power n (fun t => x t + c * y t)) (fun t => power n x t + c * power n y t).
  Proof.
    induction n as [|n IH]; [easy|]. intros s Hs. etransitivity; [exact (L_ext _ _ IH s Hs)|].
    unfold L at 1. now rewrite slope_plus, slope_scale.
  Qed.

  Lemma power_add n j f : power (n + j) f = power n (power j f).
  Proof. induction n as [|n IH]; [easy|exact (f_equal L IH)]. Qed.

  Lemma steady_growth x y s : agree (L x) y -> agree (L y) (fun _ => 0) -> is_state m s -> y s <= 0.
  Proof.
    intros Hx Hy Hs. destruct (tick_exists Hp) as [tick Htick], (bounded m x) as (b & Hb & Hbounded).
    assert (H : forall n t, is_state m t -> x t + INR n * tick * y t <= b).
    { induction n as [|n IH]; intros t Ht; [specialize (Hbounded t Ht); simpl; lra|].
      assert (Ha : offers m t (pi t)) by easy. pose proof (one_tick_le Hp tick t _ _ _ Htick Ha IH) as H.
      rewrite !one_tick_slope, slope_plus, slope_scale in H. fold (L x t) (L y t) in H.
      rewrite Hx, Hy in H by easy. pose proof (slope_const Hp t _ b Ha (Rlt_le _ _ Hb)).
      destruct Htick. rewrite S_INR. nra. }
    apply Rnot_lt_le. intros Hgrows. assert (Hrate : 0 < tick * y s) by (destruct Htick; nra).
    destruct (eventually_once _ (eventually_large (3 * b / (tick * y s)))) as [n Hn].
    assert (3 * b / (tick * y s) * (tick * y s) = 3 * b) by (destruct Htick; field; lra).
    specialize (H (S n) s Hs). specialize (Hbounded s Hs). nra.
  Qed.

  Lemma no_second_order x : agree (L (L x)) (fun _ => 0) -> agree (L x) (fun _ => 0).
  Proof.
    intros H s Hs. apply Rle_antisym; [now apply (steady_growth x (L x))|].
    enough (-1 * L x s <= 0) by lra.
    apply (steady_growth (fun t => -1 * x t) (fun t => -1 * L x t)); [| |easy]; intros t Ht.
    - apply slope_scale.
    - unfold L at 1. rewrite slope_scale. fold (L (L x) t). rewrite H by easy. lra.
  Qed.

  Theorem gain_and_bias : exists g h, forall s, is_state m s ->
    slope p s (pi s) g = 0 /\ yield p s (pi s) h = g s.
  Proof.
    set (r s := gain m (pi s) / tau p s (pi s)).
    destruct (chain_repeats (fun n x => exists h, agree x (power n h)) (fun n => power n r))
      with (l := states m) (from := 1%nat) as ([|n] & w & Hn & [h Hh] & Hw); [now exists r| | |lia|].
    - intros n n' x Hn [h H]. exists (power (n' - n) h). rewrite <- power_add.
      now replace (n + (n' - n))%nat with n' by lia.
    - intros n c x y [hx Hx] [hy Hy]. exists (fun t => hx t + c * hy t). intros s Hs.
      now rewrite power_linear, Hx, Hy.
    - set (g t := r t + -1 * L h t). exists g, (fun t => -1 * h t).
      assert (H : agree (power (S n) g) (fun _ => 0)).
      { intros s Hs. unfold g. rewrite (power_linear _ _ _ _ s Hs), <- Hw, Hh by (easy || now apply in_states).
        rewrite <- (Nat.add_1_r (S n)), power_add. change (power 1 h) with (L h). lra. }
      intros s Hs. split; [|unfold yield; now rewrite slope_scale].
      clear Hn Hh Hw. induction n as [|n IH]; [now apply H|]. now apply IH, no_second_order.
  Qed.
End Poisson.
