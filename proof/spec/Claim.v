(** What the reader makes of a certificate, and what it means for its claim to be true. *)
From Dmdp Require Export Spec.

Inductive claim := Optimal | Within (epsilon : Q).
Definition allowed_loss claim := match claim with Optimal => 0 | Within epsilon => Q2R epsilon end.
Inductive entry := Finite (x : Q) | Infinite (negative : bool).
Inductive version := Version1 | Version2.

(** The members of docs/certificate.md. Actions are given by their names. *)
Record certificate := {
  version_of : version;
  claim_of : claim;
  initial : option (list (state * Q));
  choice : state -> option N;
  values : state -> entry;
  denominator : Q;
  classes : option (state -> option N);
  leaders : state -> option Q;
  depth : N;
  ranks : option (state -> N);
  rest_ranks : option (state -> N) }.

(** The action that a certificate names. Where it need name none, any will do. *)
Definition action_named m s (entry : option N) := match entry with
  | Some n => find (fun a => N.eqb (name a) n) (actions m s)
  | None => None
  end.
Definition action_taken m s entry :=
  match action_named m s entry with Some a => a | None => hd quit (choices m s) end.

Section Claim.
  Variables (m : model) (c : certificate).

  Definition named s := action_named m s (choice c s).
  Definition chosen s := action_taken m s (choice c s).

  Definition class s : N := match classes c with
    | Some given => match given s with Some k => k | None => 0 end
    | None => N.succ s
    end.
  Definition stated_error s (e : Q) := version_of c = Version2 /\
    (class s = 0%N /\ e = 0%Q \/ exists l, is_state m l /\ class l = class s /\ leaders c l = Some e).
  Definition loss := allowed_loss (claim_of c).

  (** [bound] is the error of the values that the checker reports. *)
  Definition true_at (bound : Q) s := match values c s with
    | Infinite negative => doomed m s /\ negative = negb (minimize m)
    | Finite x => (actions m s = [] \/ named s = Some (chosen s)) /\
        exists v, within m loss (follow chosen) s v /\
        let error := Rabs (Q2R x / Q2R (denominator c) - v) in
        error <= Q2R bound /\ forall e, stated_error s e -> error <= Q2R e / Q2R (denominator c)
    end.
  Definition claim_is_true bound := valid m /\ forall s, is_state m s -> true_at bound s.
End Claim.
