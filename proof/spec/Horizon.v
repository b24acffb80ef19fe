(** A finite horizon: decisions at the stages 0 to [horizon - 1], and then a terminal value. *)
From Dmdp Require Export Spec.

(** The states, the discount and the objective are those of [shared]. Its actions are not used. *)
Record staged :=
  { shared : model; horizon : N; actions_at : N -> state -> list action; terminal_value : state -> Q }.

(** A schedule has a policy for each stage, which still sees all that has happened. *)
Definition schedule := N -> policy.

Section Staged.
  Variable p : staged.
  Notation m := (shared p).

  (** What is offered at a stage. A state with no action there has [quit], and so is worth 0. *)
  Definition stage t : model := {| size := size m; actions := actions_at p t;
    discount := discount m; minimize := minimize m; must_end := false |}.
  Definition is_stage t := (t < horizon p)%N.
  Definition valid_stages := 0 <= gamma m /\ forall t s a, is_stage t -> offers (stage t) s a ->
    forall s' probability, In (s', probability) (next a) -> is_state m s' /\ 0 < Q2R probability.
  Definition is_schedule (sigma : schedule) := forall t, is_stage t -> is_policy (stage t) (sigma t).

  (** The expected discounted sum of [n] rewards from stage [t] on, and of the terminal value. *)
  Fixpoint earned (sigma : schedule) n t h s : R := match n with
    | O => Q2R (terminal_value p s)
    | S n => mean (sigma t h s) (fun a =>
        Q2R (reward a) + gamma m * move a (earned sigma n (N.succ t) ((s, a) :: h)))
    end.
  Definition worth sigma t := earned sigma (N.to_nat (horizon p - t)) t.

  (** From no stage, history and state does a rival earn over [loss] more than [pi]. *)
  Definition loses_at_most (loss : R) pi := is_schedule pi /\
    forall sigma t h s, is_schedule sigma -> is_stage t -> is_state m s ->
      sign m * (worth sigma t h s - worth pi t h s) <= loss.
End Staged.
