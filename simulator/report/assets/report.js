document.getElementById("report").append(reportView(JSON.parse(document.getElementById("results").textContent)));
