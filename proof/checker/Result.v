(** How checks are put together, and how one says that it failed. *)
From Coq Require Import FMapPositive.
From Dmdp Require Export Spec.

(** reader/report.ml has the exit code and the words for each fault. *)
Inductive fault :=
  | NoStates | BadDiscount | BadRow | BadInitial | RowTooLarge | NeedsVersion2
  | BadDenominator | WithinInVersion2 | NeedsDiscountOne | WrongInfinity | DoomedWithEntries
  | NoAction | NoClass | UnsafePolicy | BadLeader | NoLeader
  | ClassDiffers | LeavesClassZero | ErrorTooSmall | MayGain | LossTooLarge
  | NoProgress | MayRest | MayEscape
  | NegativeError | WrongValue
  | NotAverage | InexactRow | BadDuration | BadAnchor | GainDiffers | GainChanges | GainRises | AnchorTooTight
  | NotTotal | BoundsDisagree | BoundMissed | BoundBeaten | GapTooWide
  | BadOffset | OffsetDiffers | OffsetTooLarge
  | OverBudget.
Inductive place :=
  Nowhere | AtState (s : state) | AtAction (s : state) (a : action) | AtStage (t : N) (at_ : place).
Inductive result (A : Type) := Pass (x : A) | Fail (why : fault) (at_ : place).
Arguments Pass {A}.
Arguments Fail {A}.

Notation "x <- first ;; rest" := (match first with Pass x => rest | Fail why at_ => Fail why at_ end)
  (at level 100, first at next level, right associativity).
Notation "first ;; rest" := (_ <- first ;; rest) (at level 100, right associativity).

Definition require (test : bool) why at_ := if test then Pass tt else Fail why at_.

(** Checks each element in turn, and hands what is remembered from one to the next. *)
Fixpoint through {A M} (l : list A) (check : A -> M -> result M) (memory : M) : result M :=
  match l with
  | [] => Pass memory
  | x :: l => memory <- check x memory ;; through l check memory
  end.
Definition each {A} (l : list A) (check : A -> result unit) := through l (fun x _ => check x) tt.

Lemma then_pass {A} (first : result unit) (rest : result A) x :
  (first ;; rest) = Pass x -> first = Pass tt /\ rest = Pass x.
Proof. now destruct first as [[]|]. Qed.

Lemma require_pass test why at_ : require test why at_ = Pass tt -> test = true.
Proof. now destruct test. Qed.

Lemma through_pass {A M} (l : list A) check (sound : M -> Prop) (P : A -> Prop) :
  (forall x a b, sound a -> check x a = Pass b -> sound b /\ P x) ->
  forall a b, sound a -> through l check a = Pass b -> sound b /\ forall x, In x l -> P x.
Proof.
  intros H. induction l as [|y l IH]; simpl; intros a b Ha; [now intros [= <-]|].
  destruct (check y a) as [a'|] eqn:Hy; [|easy]. apply H in Hy as [Ha' Hy]; [|easy].
  intros [Hb Hl]%IH; [|easy]. split; [easy|]. intros x [<-|Hx]; auto.
Qed.

Lemma each_pass {A} (l : list A) check : each l check = Pass tt -> forall x, In x l -> check x = Pass tt.
Proof. intros H. apply (through_pass l _ (fun _ => True) _) with (3 := H); [now intros ? _ []|easy]. Qed.

(** Takes apart the hypotheses that say that checks passed. *)
Ltac passed := repeat match goal with
  | H : (_ ;; _) = Pass _ |- _ => apply then_pass in H as [? ?]
  | H : require _ _ _ = Pass tt |- _ => apply require_pass in H
  end.

(** A table by class, made from the states that give an entry. The last entry of a class counts. *)
Definition table := PositiveMap.t.
Definition lookup {A} (t : table A) (k : N) : option A := PositiveMap.find (N.succ_pos k) t.
Definition store {A} (t : table A) (k : N) (x : A) : table A := PositiveMap.add (N.succ_pos k) x t.
Definition empty {A} : table A := PositiveMap.empty A.
Definition tabulate {A} (l : list state) (key : state -> N) (entry : state -> option A) : table A :=
  fold_left (fun t s => match entry s with Some x => store t (key s) x | None => t end) l empty.

Lemma lookup_empty {A} k : lookup (@empty A) k = None.
Proof. apply PositiveMap.gempty. Qed.

Lemma lookup_store {A} (t : table A) k x k' :
  lookup (store t k x) k' = if N.eqb k' k then Some x else lookup t k'.
Proof.
  destruct (N.eqb_spec k' k) as [->|Hk]; [apply PositiveMap.gss|]. apply PositiveMap.gso.
  intros H. apply Hk. now rewrite <- (N.pos_pred_succ k'), H, N.pos_pred_succ.
Qed.

Lemma lookup_tabulate {A} l key (entry : state -> option A) k x :
  lookup (tabulate l key entry) k = Some x -> exists s, In s l /\ key s = k /\ entry s = Some x.
Proof.
  unfold tabulate. induction l as [|s l IH] using rev_ind; [simpl; now rewrite lookup_empty|].
  rewrite fold_left_app. simpl. setoid_rewrite in_app_iff. simpl.
  destruct (entry s) eqn:Hs; [rewrite lookup_store; destruct (N.eqb_spec k (key s)) as [->|]|].
  - intros [= ->]. eauto 6.
  - intros (t & ? & ?)%IH. eauto.
  - intros (t & ? & ?)%IH. eauto.
Qed.

Lemma lookup_own {A} l (f : state -> A) s :
  In s l -> lookup (tabulate l (fun t => t) (fun t => Some (f t))) s = Some (f s).
Proof.
  unfold tabulate. induction l as [|t l IH] using rev_ind; [easy|].
  rewrite fold_left_app, in_app_iff. simpl. rewrite lookup_store.
  destruct (N.eqb_spec s t) as [->|]; [easy|]. intros [|[|[]]]; [auto|congruence].
Qed.
