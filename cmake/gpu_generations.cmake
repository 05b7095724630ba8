# Which generations of GPU to compile for. `known` lists those that nvcc knows, as 75;80;86.

# Machine code for each major generation, which also runs on that generation's later cards, and PTX
# of the newest for cards to come.
function(ifsfit_every_generation result known)
  list(FILTER known INCLUDE REGEX "^(75|[6-9]0|1[0-9]0)$")
  list(SORT known COMPARE NATURAL)
  list(POP_BACK known newest)
  list(TRANSFORM known APPEND "-real")
  set(${result} ${known} ${newest} PARENT_SCOPE)
endfunction()

# For each card that nvidia-smi `reported`, the newest generation that it can run. With no such card,
# the oldest that we support. Each comes with its PTX, which the driver compiles for any later card.
function(ifsfit_generations_of_cards result known reported)
  list(FILTER known INCLUDE REGEX "^([6-9].|...)$")
  list(SORT known COMPARE NATURAL)
  string(REGEX MATCHALL "[^\n]+" cards "${reported}")
  list(FILTER cards INCLUDE REGEX "^[0-9]+\\.[0-9]$")
  list(TRANSFORM cards REPLACE "\\." "")
  list(GET known 0 oldest)
  set(chosen "")
  foreach(card IN LISTS cards)
    set(best ${oldest})
    foreach(generation IN LISTS known)
      if(generation LESS_EQUAL card)
        set(best ${generation})
      endif()
    endforeach()
    list(APPEND chosen ${best})
  endforeach()
  if(NOT chosen)
    set(chosen ${oldest})
  endif()
  list(REMOVE_DUPLICATES chosen)
  set(${result} ${chosen} PARENT_SCOPE)
endfunction()
