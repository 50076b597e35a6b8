// Every page of the site loads the search's script.

function start() {
  if (byId("finder")) new SearchPage();
  else new SearchBox(document.querySelector(".bar .wrap"));
}
