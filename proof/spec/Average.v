(** The long-run average: reward for each unit of time.

    Time is cut into ticks, which is uniformisation. In a tick, an action earns at the rate
    reward / duration. With probability tick / duration it then has its outcome, and otherwise the state
    stays. After the episode ends, the rate is 0 for ever. If the tick and all durations are 1, this is
    the model itself. *)
From Dmdp Require Export Spec.

Record timed := { untimed : model; duration : state -> action -> Q }.

Section Timed.
  Variable p : timed.
  Notation m := (untimed p).

  Definition tau s a := Q2R (duration p s a).
  Definition valid_timed := valid m /\ gamma m = 1 /\ forall s a, offers m s a -> 0 < tau s a.
  Definition is_tick tick := 0 < tick /\ forall s a, offers m s a -> tick <= tau s a.

  (** The expectation of [f] one tick later. *)
  Definition one_tick tick s a (f : state -> R) := (1 - tick / tau s a) * f s + tick / tau s a * move a f.

  (** The expected sum of the rates of [n] ticks, and their mean. Its limit is the gain. *)
  Fixpoint accrued tick (sigma : policy) n h s : R := match n with O => 0 | S n =>
    mean (sigma h s) (fun a =>
      Q2R (reward a) / tau s a + one_tick tick s a (accrued tick sigma n ((s, a) :: h))) end.
  Definition average tick sigma s n := accrued tick sigma n [] s / INR n.

  (** Whatever the tick, [pi] has the gain [g] from [s], and in the limit no rival's average beats [g]
      by over [loss]. *)
  Definition gain_within (loss : R) pi s g := is_policy m pi /\ forall tick, is_tick tick ->
    Un_cv (average tick pi s) g /\
    forall sigma eps, is_policy m sigma -> 0 < eps ->
      eventually (fun n => sign m * (average tick sigma s n - g) <= loss + eps).

  (** The optimality equations, of a gain [g] and a bias [h]. [pi] attains both maxima. *)
  Definition optimality_equations (pi : state -> action) g h := forall s a, offers m s a ->
    let rise b := sign m * (move b g - g s) in
    let advantage b := sign m * (Q2R (reward b) - tau s b * g s + move b h - h s) in
    rise (pi s) = 0 /\ advantage (pi s) = 0 /\ rise a <= 0 /\ (rise a = 0 -> advantage a <= 0).
End Timed.
