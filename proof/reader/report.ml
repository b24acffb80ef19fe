(* The words for what the checker found. *)

type kind = Invalid | Breaks of string (* a rule of docs/certificate.md *) | Limit

let describe : Extracted.fault -> kind * string = function
  | NoStates -> (Invalid, "the model has no states")
  | BadDiscount -> (Invalid, "the discount must be from 0 to 1")
  | BadRow -> (Invalid, "its probabilities must be at least 0, and sum to within 1e-5 of 1")
  | BadInitial -> (Invalid, "the initial probabilities must be at least 0, and sum to within 1e-5 of 1")
  | RowTooLarge -> (Invalid, "its probabilities sum to too much for this discount")
  | NeedsVersion2 -> (Invalid, "the certificate has version 1, and discount 1 needs version 2")
  | BadDenominator -> (Breaks "shape", "the denominator must be positive")
  | WithinInVersion2 -> (Breaks "shape", "the claim \"within\" is for version 1 only")
  | NeedsDiscountOne -> (Breaks "shape", "infinite values and ranks are for discount 1 only")
  | WrongInfinity -> (Breaks "shape", "its value is infinitely good, and a doomed state's is infinitely bad")
  | DoomedWithEntries -> (Breaks "shape", "it is marked doomed, and is terminal or has a choice or a class")
  | NoAction -> (Breaks "shape", "the policy must name one of its actions, or none if it is terminal")
  | NoClass -> (Breaks "shape", "it is missing from \"classes\"")
  | UnsafePolicy -> (Breaks "shape", "the policy takes it, and it may lead to a doomed state")
  | BadLeader -> (Breaks "shape", "a leader must be the only one of a class above 0, with an error from 0")
  | NoLeader -> (Breaks "shape", "its class has no leader")
  | ClassDiffers -> (Breaks "class", "it differs from its class")
  | LeavesClassZero -> (Breaks "class", "in class 0 the policy must earn 0 and lead only to class 0")
  | ErrorTooSmall -> (Breaks "error", "its equation needs a larger error than its class has")
  | MayGain -> (Breaks "advantage", "its advantage may be above 0, or the policy's own may differ from 0")
  | LossTooLarge -> (Breaks "within", "the proven loss is above epsilon")
  | NoProgress -> (Breaks "progress", "it never ends the episode, and no successor has a lower rank")
  | MayRest -> (Breaks "rest", "earning 0 for ever may beat the policy")
  | MayEscape -> (Breaks "doom", "it may be a way out of the doomed states, or pay for staying there")
  | NegativeError -> (Breaks "shape", "its error is negative")
  | WrongValue -> (Breaks "value", "its value at stage 0 is not within its error of the stated one")
  | NotAverage -> (Invalid, "the long-run average needs the discount 1, and no \"must_end\"")
  | InexactRow -> (Invalid, "the long-run average needs probabilities that sum to exactly 1")
  | BadDuration -> (Invalid, "its duration must be above 0")
  | BadAnchor -> (Breaks "shape", "an anchor must be a leader of error 0, alone at its gain, whose error is above 0")
  | GainDiffers -> (Breaks "class", "its gain differs from that of its class")
  | GainChanges -> (Breaks "gain", "the policy's gain here may differ from that of the next state")
  | GainRises -> (Breaks "gain", "it may lead to a better gain")
  | AnchorTooTight -> (Breaks "anchor", "its equation needs a larger error in the gain than its anchor has")
  | NotTotal -> (Invalid, "the kind \"bounds\" is for a model of discount 1")
  | BoundsDisagree -> (Breaks "shape", "its bounds must both be finite, or be the same infinity")
  | BoundMissed -> (Breaks "policy", "its reward and the bounds of its successors fall short of the worse bound")
  | BoundBeaten -> (Breaks "advantage", "its reward and the bounds of its successors pass the better bound")
  | GapTooWide -> (Breaks "within", "the bounds are further apart than epsilon allows")
  | BadOffset -> (Breaks "shape", "its radius is negative, or it has an offset and is doomed or in class 0")
  | OffsetDiffers -> (Breaks "class", "its offset differs from that of its leader")
  | OffsetTooLarge -> (Breaks "offset", "its offset may exceed its stated error")
  | OverBudget -> (Limit, "the check takes too much work; raise --budget if it is meant")

let rec place (model : Model.t) (at : Extracted.place) : string =
  let state s = "state " ^ Problem.quote (Model.by_state model.state_names s) in
  let action (a : Extracted.action) =
    let is_it (_, number) = number = Z.to_int a.name in
    match List.find_opt is_it (List.of_seq (Hashtbl.to_seq model.action_numbers)) with
    | Some (name, _) -> Problem.quote name
    | None -> "?"
  in
  (* The checker gives a terminal state its own value quit, which has no name. *)
  match at with
  | Nowhere -> ""
  | AtStage (_, Nowhere) -> ""
  | AtStage (t, inner) -> Printf.sprintf "stage %s, %s" (Z.to_string t) (place model inner)
  | AtAction (s, a) when a != Extracted.quit -> Printf.sprintf "%s, action %s: " (state s) (action a)
  | AtState s | AtAction (s, _) -> state s ^ ": "

(* A number from 0 in three digits or four, rounded up so that a bound stays true. *)
let upper_bound (x : Extracted.q) : string =
  let length n = String.length (Z.to_string n) in
  let power n = Z.pow (Z.of_int 10) (max n 0) in
  let shift = length x.qnum - length x.qden - 3 in
  let rounded = Z.cdiv (Z.mul x.qnum (power (-shift))) (Z.mul x.qden (power shift)) in
  let digits = Z.to_string rounded in
  let exponent = shift + String.length digits - 1 in
  if digits = "0" then "0" else Printf.sprintf "%c.%se%d" digits.[0] (Number.drop 1 digits) exponent

let verified (claim : Extracted.claim) ~(relative : bool) ~(subject : string) (error : Extracted.q) : string =
  let accuracy = if Z.sign error.qnum = 0 then "exact" else "to ±" ^ upper_bound error in
  let share = if relative then " of each value" else "" in
  let policy =
    match claim with
    | Optimal -> "optimal: the policy is exactly optimal"
    | Within epsilon -> "within: the policy loses at most " ^ upper_bound epsilon ^ share
  in
  Printf.sprintf "verified %s, %s %s" policy subject accuracy
