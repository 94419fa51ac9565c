(** No seller beats the recursion, and those that a solution stands for attain it. *)
From Exactstoch Require Export prophets_multi.Recursion.

Fixpoint position_of (x : R) (l : list R) : nat :=
  match l with [] => 0 | y :: rest => if Req_EM_T y x then 0 else S (position_of x rest) end.

Lemma nth_position x default l : In x l -> nth (position_of x l) l default = x.
Proof. induction l as [|y l IH]; [easy|]. simpl. destruct Req_EM_T; tauto. Qed.

Definition threshold_in (row : list (option Q)) (spare : nat) : option Q := nth spare row (last row None).

Section Sellers.
Variables (t : terms) (origin : Q) (Xs : list law).
Notation s := (sense_wanted t).
Notation lead := (lead t origin).
Notation Ys := (map (reflected t origin false) Xs).

Definition row_look (rows : list (list (option Q))) (i spare : nat) (a b : R) : R :=
  E (nth i Xs []) (fun v => if good_for s v (threshold_in (nth i rows []) spare) then lead 1 v + a else b).

Definition best_seller (a : arrival) : seller :=
  let later count := worth_by (best_look Ys) a count in
  {| picks_next _ l units := let ls :=
    looks (best_look Ys) (later (length l - 1)%nat) l (units - 1) in position_of (maximum ls) ls;
     takes_value _ rest units _ v :=
       if Rle_dec (later (length rest) rest units) (lead 1 v + later (length rest) rest (units - 1)%nat)
         then true else false |}.

Variable F : R.
Hypotheses (Laws : Forall is_law Xs) (Behind : behind t origin F (values_in Xs)).

Lemma sales_step a p count earlier l spare : coming (length Xs) (S count) l ->
  lead (S spare) (sales F Xs a p (S count) earlier l (S spare)) =
  next_look a (picks_next p earlier l (S spare)) (map (fun '(i, rest) => E (nth i Xs []) (fun v =>
    let later u := lead u (sales F Xs a p count ((i, v) :: earlier) rest u) in
    if takes_value p earlier rest (S spare) i v then lead 1 v + later spare
      else later (S spare))) (each_with_rest l)).
Proof.
  intros [Some Next]%coming_next. cbn [sales]. rewrite lead_next_look by assumption. f_equal.
  apply map_ext_in. intros [i rest] [Known _]%Next.
  rewrite lead_E by now apply nth_is_law. apply E_ext. intros. cbv zeta.
  now destruct takes_value; rewrite ?lead_S.
Qed.

Theorem sales_at_most a a' p count : a' = a \/ a' = AsChosen ->
  forall earlier l u, coming (length Xs) count l ->
  lead u (sales F Xs a p count earlier l u) <= worth_by (best_look Ys) a' count l u.
Proof.
  intros Freer. assert (Empty : forall u, lead u (INR u * F) <= 0).
  { intros u. rewrite lead_copies. pose proof (pos_INR u). destruct Behind. nra. }
  induction count as [|count IH]; intros earlier l [|spare] Coming; try apply Empty.
  rewrite sales_step by assumption.
  apply coming_next in Coming as [Some Next]. apply next_look_le; auto. intros [i rest] [Known Rest]%Next.
  unfold best_look at 1. rewrite nth_reflected, E_reflected. apply E_mono; [now apply nth_is_law|]. intros v.
  cbv zeta. cbn [image].
  destruct takes_value; eapply Rle_trans; [|apply Rmax_l| |apply Rmax_r]; auto using Rplus_le_compat_l.
Qed.

(** Without a fallback, each unit needs a variable that is [sure] to be taken, if none before it has been. *)
Lemma sales_attain look a a' p (sure : nat -> bool) :
  (forall earlier l spare, l <> [] -> let ls := looks look (worth_by look a' (length l - 1)) l spare in
     next_look a (picks_next p earlier l (S spare)) ls = best_next a' ls) ->
  (forall earlier rest spare i, let later := worth_by look a' (length rest) rest in
     E (nth i Xs []) (fun v => if takes_value p earlier rest (S spare) i v then lead 1 v + later spare
       else later (S spare)) =
     look i spare (later spare) (later (S spare))) ->
  (forced t = true -> forall earlier rest i (v : Q) q, In (v, q) (nth i Xs []) -> sure i = true ->
     takes_value p earlier rest (S (length (filter sure rest))) i v = true) ->
  forall count earlier l u, coming (length Xs) count l ->
    (forced t = true -> u <= length (filter sure l))%nat ->
  lead u (sales F Xs a p count earlier l u) = worth_by look a' count l u.
Proof.
  intros Picks Takes Sure. induction count as [|count IH]; intros earlier l [|spare] Coming Enough;
    try (cbn [sales]; rewrite lead_copies; simpl; ring).
  { cbn [sales worth_by]. rewrite lead_copies.
    destruct Coming as [->%length_zero_iff_nil _], Behind as [_ Zero], (forced t);
      [now specialize (Enough eq_refl)|rewrite Zero; ring]. }
  rewrite sales_step by assumption. pose proof Coming as [Length _].
  specialize (Picks earlier l spare ltac:(now destruct l)).
  replace (length l - 1)%nat with count in Picks by lia. cbn [worth_by]. cbv zeta in *. rewrite <- Picks.
  f_equal. apply map_ext_in. intros [i rest] Split.
  destruct (proj2 (coming_next _ _ _ Coming) _ _ Split) as [_ Rest]. pose proof Rest as [<- _].
  rewrite <- (Takes earlier). apply E_ext. intros v q Atom.
  rewrite (filter_perm _ _ _ (each_splits _ _ _ Split)) in Enough. cbn [filter] in Enough.
  destruct takes_value eqn:Taken; rewrite IH; auto; intros Forced; specialize (Enough Forced);
    destruct (sure i) eqn:Is; simpl in Enough; try lia.
  enough (spare <> length (filter sure rest)) by lia. intros ->.
  now rewrite (Sure Forced _ _ _ _ _ Atom) in Taken.
Qed.

Theorem best_sales a count earlier l u : coming (length Xs) count l -> fills t u count = true ->
  lead u (sales F Xs a (best_seller a) count earlier l u) = worth_by (best_look Ys) a count l u.
Proof.
  assert (All : forall l : list nat, filter (fun _ => true) l = l)
    by (intros k; induction k; simpl; congruence).
  intros Coming Fills. apply sales_attain with (sure := fun _ => true); [..|assumption|];
    cbn [best_seller picks_next takes_value].
  - intros _ k spare Some. cbv zeta. rewrite Nat.sub_succ, Nat.sub_0_r. destruct a; try easy.
    apply nth_position, maximum_spec. now destruct k.
  - intros _ rest spare i. cbv zeta. rewrite Nat.sub_succ, Nat.sub_0_r. set (later := worth_by _ _ _).
    unfold best_look. rewrite nth_reflected, E_reflected.
    apply E_ext. intros. cbn [image]. destruct Rle_dec; by_cases.
  - intros Forced _ rest i v q Value%in_values _. destruct Behind as [_ Good]. rewrite Forced in Good.
    apply Good in Value.
    rewrite All, Nat.sub_succ, Nat.sub_0_r, units_to_spare by easy. destruct Rle_dec; [easy|lra].
  - unfold fills in Fills. intros Forced. rewrite Forced in Fills. rewrite All, (proj1 Coming).
    now apply Nat.leb_le.
Qed.

Definition is_sure (row : list (option Q)) (X : law) : bool :=
  forallb (fun level => takes_all t level X) (last row None :: row).
Definition unchosen (a : arrival) : arrival := match a with AsChosen => AsListed | _ => a end.

Theorem row_sales rows a count earlier l u : coming (length Xs) count l ->
  fills t u (length (filter (fun i => is_sure (nth i rows []) (nth i Xs [])) l)) = true ->
  lead u (sales F Xs a (by_rows s rows) count earlier l u) = worth_by (row_look rows) (unchosen a) count l u.
Proof.
  intros Coming Fills. apply sales_attain with (sure := fun i => is_sure (nth i rows []) (nth i Xs []));
    [..|assumption|]; cbn [by_rows picks_next takes_value].
  - intros _ k spare Some. now destruct a, k.
  - intros. now rewrite Nat.sub_succ, Nat.sub_0_r.
  - intros _ _ rest i v q Atom Sure. eapply takes_all_sound; [|exact Atom].
    eapply forallb_forall in Sure; [exact Sure|].
    edestruct nth_in_or_default as [Member|Default]; [right; exact Member|now left].
  - unfold fills in Fills. intros Forced. rewrite Forced in Fills. now apply Nat.leb_le.
Qed.

End Sellers.

(** * Results *)

Section Results.
Variables (t : terms) (origin : Q) (Xs : list law) (units : nat) (a : arrival).
Notation s := (sense_wanted t).
Notation n := (length Xs).
Notation Ys := (map (reflected t origin false) Xs).

Definition turn (order : option (list nat)) : arrival * list nat :=
  match order with Some l => (AsListed, l) | None => (a, seq 0 n) end.

Definition is_policy (x : unit_policy) : bool :=
  if_given (fst x) (fun l => match a with AsChosen => distinct_below n l && (length l =? n) | _ =>
    false end) &&
  match snd x with
  | None => fills t units n
  | Some rows =>
      let (row_at, law_at) := (get_or [] (table_of rows), get_or [] (table_of Xs)) in
      fills t units (length (filter (fun i => is_sure t (row_at i) (law_at i)) (snd (turn (fst x)))))
  end.

Definition allowed (order : option (list nat)) : Prop := forall l, order = Some l ->
  a = AsChosen /\ is_subset n n l /\ length l = n.

Lemma turn_allowed order : allowed order -> let l := snd (turn order) in
  coming n n l /\ (a = fst (turn order) \/ a = AsChosen) /\
    worth_by (best_look Ys) a n l units = worth_by (best_look Ys) a n (seq 0 n) units.
Proof.
  destruct order as [l|]; intros Allowed; simpl; [|auto using coming_all].
  destruct (Allowed l eq_refl) as (Chosen & (Distinct & Known & _) & Length).
  repeat split; auto. apply worth_perm; [congruence|].
  apply NoDup_Permutation_bis; [assumption|rewrite seq_length; lia|].
  rewrite Forall_forall in Known. intros i ?%Known. apply in_seq. lia.
Qed.

Lemma is_policy_allowed x : is_policy x = true -> allowed (fst x).
Proof.
  intros [Order _]%andb_prop l Given. rewrite Given in Order. destruct a; try easy.
  apply andb_prop in Order as [[]%distinct_below_sound ?%Nat.eqb_eq]. repeat split; auto. lia.
Qed.

Definition policy_worth (x : unit_policy) : R :=
  let how := fst (turn (fst x)) in
  match snd x with Some rows => worth_by (row_look t origin Xs rows) (unchosen how) | None =>
    worth_by (best_look Ys) how end n (snd (turn (fst x))) units.

(** So a plain check need only confirm two values of the recursion. *)
Theorem units_reflect {S} F (at_least : bool) (lowered : unit_policy -> option S) plain r :
  Forall is_law Xs -> behind t origin F (values_in Xs) ->
  check_reflected t origin units lowered plain r = Proved ->
    (forall x x', lowered x = Some x' -> is_policy x = true) ->
  (forall x x' (v b : Q), lowered x = Some x' -> plain (bracket x' v b) = Proved ->
     (if at_least then v <= policy_worth x else policy_worth x = v) /\ policy_worth (None, None) <= b) ->
  true_units s F at_least Xs units a r.
Proof.
  intros Laws Behind Result Policies Sound.
  destruct (check_reflected_runs _ _ _ _ _ _ Result) as ([order rows] & ? & _ & Given & Is%Policies & _).
  pose proof (is_policy_allowed _ Is) as Allowed. apply andb_prop in Is as [_ Fills].
  destruct (turn_allowed _ Allowed) as [Coming _]. cbn [fst snd] in *.
  assert (Sales : forall o p, match o with Some l => sales F Xs AsListed p n [] l units | None =>
    sales F Xs a p n [] (seq 0 n) units end =
    sales F Xs (fst (turn o)) p n [] (snd (turn o)) units) by now intros [].
  split; [assumption|]. exists order, rows, match rows with Some rows => by_rows s rows | None =>
    best_seller t origin Xs (fst (turn order)) end.
  split; [assumption|]. split.
  { destruct rows; [easy|]. intros other. rewrite !Sales. apply (lead_le t origin units).
    rewrite best_sales by assumption. apply sales_at_most; auto. }
  eapply reflection; [exact Result|]. rewrite Given.
  intros ? y v b [= <-] Lowered [Value Bound]%(Sound _ _ _ _ Lowered). split.
  - split; [assumption|]. rewrite Sales. destruct rows as [rows|]; [|now rewrite best_sales].
    rewrite row_sales; auto. erewrite filter_ext; [exact Fills|]. intros. cbv beta. now rewrite !get_or_table.
  - intros [o p] (? & ? & Same)%turn_allowed. eapply Rle_trans; [|exact Bound]. unfold policy_worth. simpl.
    rewrite Sales, <- Same. now apply sales_at_most.
Qed.

End Results.
