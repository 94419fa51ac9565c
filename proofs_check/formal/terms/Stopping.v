(** Thresholds under a sense and a fallback: free and fixed orders, and boxes with commitment. *)
From Exactstoch Require Export terms.Policies prophets.Prophet.

Section Stopping.
Variables (t : terms) (origin : Q).
Notation s := (sense_wanted t).
Notation lead := (lead t origin 1).

Definition lowered_steps : thresholds -> thresholds :=
  map (fun '(i, level) => (i, option_map (qlead t origin 1) level)).

Lemma lowered_step i level rest : exists next, follow (lowered_steps ((i, level) :: rest)) = Open i next /\
  forall v, next (lead v) = if good_for s v level then Take else follow (lowered_steps rest).
Proof.
  destruct level; eexists; (split; [reflexivity|]); intros v; [|reflexivity]. simpl.
  rewrite (as_good_lead t origin). to_R. now destruct Rle_dec.
Qed.

Lemma thresholds_shadow steps : shadows (by_thresholds s steps) (follow (lowered_steps steps)).
Proof.
  induction steps as [|[i level] rest IH]; [easy|].
  destruct (lowered_step i level rest) as (next & -> & Next).
  split; [easy|]. intros v. exists (lead v). rewrite Next. now destruct good_for.
Qed.

(** Without a fallback, some step must take every value. *)
Definition surely_takes (boxes : list box) (steps : thresholds) : bool :=
  let prizes := table_of (map fst boxes) in
  existsb (fun '(i, level) => takes_all t level (get_or [] prizes i)) steps.

Lemma thresholds_alike F boxes steps : Forall is_law (map fst boxes) ->
  lead F = 0 \/ surely_takes boxes steps = true ->
  opens_below (length boxes) (follow (lowered_steps steps)) -> forall held h,
  lead (payoff s F false boxes held (by_thresholds s steps)) =
    plain_worth t origin false false boxes h (follow (lowered_steps steps)).
Proof.
  intros Laws. induction steps as [|[i level] rest IH]; [now intros []|].
  destruct (lowered_step i level rest) as (next & -> & Next).
  intros Sure [Known Later] held h. apply opening_alike; auto. intros v p Atom. specialize (Later (lead v)).
  cbn [image].
  rewrite Next in *. destruct good_for eqn:Meets; [reflexivity|]. apply IH; [|assumption].
  destruct Sure as [|[All|]%orb_prop]; auto. rewrite get_or_table in All.
  now rewrite (takes_all_sound _ _ _ _ _ All Atom) in Meets.
Qed.

Definition check_stopping_under (plain : list box -> result thresholds ->
  verdict) (boxes : list box) exact bounds r : verdict :=
  let lowered steps := if negb (forced t) || surely_takes boxes steps then Some (lowered_steps steps)
    else None in
  require check_laws_under t origin (map fst boxes) else BadInstance;
  require check_foresight t origin check_prophet (map fst boxes) 1 exact bounds else WrongDetail;
  check_reflected t origin 1 lowered (plain (reflected_boxes t origin false boxes)) r.

Lemma check_prophet_says Ys exact bounds : Forall is_law Ys -> Forall rising Ys ->
  check_prophet Ys exact bounds = true -> says (expected_top 1 Ys) exact bounds.
Proof. rewrite expected_top_1. apply check_prophet_sound. Qed.

Theorem check_stopping_under_sound allowed plain boxes exact bounds r : limits_paths (length boxes) allowed ->
  (let reduced := reflected_boxes t origin false boxes in
   forall r', plain reduced r' = Proved -> true_result Maximise allowed (gain reduced 0) follow r') ->
  check_stopping_under plain boxes exact bounds r = Proved ->
  under t (fun s F => true_policy s F false boxes allowed (by_thresholds s) r /\
    true_foresight s F (map fst boxes) 1 exact bounds).
Proof.
  intros Limits Sound [[[Laws _]%check_laws_sound Origin]%andb_prop [Prophet Result]%required]%required.
  apply (under_origin _ _ 0 _ _ Origin). intros F Behind _.
  split; [|eapply check_foresight_sound; eauto using check_prophet_says]. destruct Behind as [Bad Behind].
  eapply (policies_reflect t origin false false); eauto. cbv beta. intros steps ? _.
  destruct (_ || _) eqn:Sure; intros [= <-] Known. split; [right; apply thresholds_shadow|].
  apply thresholds_alike; auto. destruct (forced t); auto.
Qed.

Corollary check_boxes_under_sound plain boxes r : (forall bs r', plain bs r' = Proved ->
  true_pandora bs r') ->
  check_stopping_under plain boxes None None r = Proved ->
  under t (fun s F => true_policy s F false boxes (legal (length boxes) []) (by_thresholds s) r).
Proof.
  intros Sound Holds%(check_stopping_under_sound (legal (length boxes) [])); [|apply legal_limits|].
  - revert Holds. apply under_weaker. tauto.
  - cbv zeta. intros r' [_ Plain]%Sound. unfold reflected_boxes in Plain at 1.
    now rewrite map_length in Plain.
Qed.

Definition check_prophets_under (plain : list law -> result thresholds -> verdict) (Xs : list law) :=
  check_stopping_under (fun boxes => plain (map fst boxes)) (at_no_cost Xs).

Corollary check_prophets_under_sound allowed plain Xs exact bounds r : limits_paths (length Xs) allowed ->
  (forall Ys r', length Ys = length Xs -> plain Ys r' = Proved ->
     true_result Maximise allowed (gain (at_no_cost Ys) 0) follow r') ->
  check_prophets_under plain Xs exact bounds r = Proved ->
  under t (fun s F => true_policy s F false (at_no_cost Xs) allowed (by_thresholds s) r /\
                      true_foresight s F Xs 1 exact bounds).
Proof.
  intros Limits Sound Holds%(check_stopping_under_sound allowed); [now rewrite prizes_at_no_cost in Holds|..].
  - unfold at_no_cost. now rewrite map_length.
  - cbv zeta. rewrite reflected_at_no_cost, prizes_at_no_cost. intros r'. apply Sound, map_length.
Qed.

End Stopping.
