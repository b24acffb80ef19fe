(** What the reader makes of a certificate, and what it means for its claim to be true. *)
From Dmdp Require Export Spec.

Inductive claim := Optimal | Within (epsilon : Q).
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

Section Claim.
  Variables (m : model) (c : certificate).

  (** The action that the certificate names. Where it need name none, any will do. *)
  Definition named s := match choice c s with
    | Some n => find (fun a => N.eqb (name a) n) (actions m s)
    | None => None
    end.
  Definition chosen s := match named s with Some a => a | None => hd quit (choices m s) end.

  Definition class s : N := match classes c with
    | Some given => match given s with Some k => k | None => 0 end
    | None => N.succ s
    end.
  Definition stated_error s (e : Q) := version_of c = Version2 /\
    (class s = 0%N /\ e = 0%Q \/ exists l, is_state m l /\ class l = class s /\ leaders c l = Some e).
  Definition loss := match claim_of c with Optimal => 0 | Within epsilon => Q2R epsilon end.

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
